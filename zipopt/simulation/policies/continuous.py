"""Strategy 3: each piece that is used is ordered at once, and travels on its own."""

from zipopt.simulation.store import Plan, Store


class Continuous(Store):
    number = 3

    @classmethod
    def memory(cls, plan: Plan) -> float:
        return plan.time * (12 if cls.exponential(plan) else 4)

    def reorder(self) -> None:
        for _piece in range(self.shortfall):
            self.order(1, self.plan.time)
