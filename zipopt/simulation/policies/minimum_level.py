"""Strategy 4: when the stock with its orders falls to k, n − k pieces are ordered."""

from zipopt.simulation.store import Clock, Plan, Store


class MinimumLevel(Store):
    """A product that waits for this part orders no more until it has been served."""

    number = 4

    def __init__(self, clock: Clock, plan: Plan, source: Store | None = None) -> None:
        super().__init__(clock, plan, source)
        self._lot = plan.stock - int(plan.second)
        # Anywhere in the cycle: a full kit would take a whole lot's time to forget.
        self.level -= int(self._lot * clock.random())

    @classmethod
    def exponential(cls, plan: Plan) -> bool:
        return super().exponential(plan) or (plan.delivery == "own" and not plan.serves_many)

    @classmethod
    def memory(cls, plan: Plan) -> float:
        return plan.time * (12 if cls.exponential(plan) else 4)

    @classmethod
    def rare_shortage(cls, plan: Plan, rate: float) -> float:
        if not cls.exponential(plan):
            return super().rare_shortage(plan, rate)
        return 2 * plan.time * (1 + rate * plan.time * plan.serves_many)

    def reorder(self) -> None:
        if self.level >= 0 or self.plan.serves_many:
            for _lot in range(self.shortfall // self._lot):
                self.order(self._lot, self.plan.time)

    def receive(self, count: int) -> None:
        super().receive(count)
        self.reorder()
