"""A shelf of spares of one part, and the clock that drives it."""

import heapq
import itertools
import math
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import ClassVar, NamedTuple

from zipopt.simulation.result import Delivery

Action = Callable[[int], None]


class Clock:
    """The time in hours, what is due, and the source of chance."""

    def __init__(self, random: Random) -> None:
        self.now = 0.0
        self.random = random.random
        self.due: list[tuple[float, int, Action, int]] = []
        self._order = itertools.count()

    @cached_property
    def common_phase(self) -> float:
        return self.random()

    def after(self, hours: float, action: Action, value: int = 0) -> None:
        heapq.heappush(self.due, (self.now + hours, next(self._order), action, value))

    def run_until(self, time: float) -> None:
        due = self.due
        while due and due[0][0] <= time:
            self.now, _order, action, value = heapq.heappop(due)
            action(value)
        self.now = time


class Plan(NamedTuple):
    """One line of one kit, as the form gives it."""

    stock: int
    time: float
    second: float
    serves_many: bool  # a group kit, whose requests go on while others wait
    delivery: Delivery
    aligned: bool  # its periods begin with those of the other aligned kits


@dataclass(slots=True)
class _Order:
    store: "Store"
    owed: int
    hours: float


class Store(ABC):
    """A subclass in a module of `policies` plays the strategy of its number.

    A store with no source draws on an unlimited one. A store that is a source serves orders as
    they came, piece by piece, so an order may leave in parts.
    """

    number: ClassVar[int]

    def __init__(self, clock: Clock, plan: Plan, source: "Store | None" = None) -> None:
        self.clock, self.plan, self.source = clock, plan, source
        self.level = plan.stock  # spares on the shelf; below 0, requests that wait
        self.on_order = 0
        self.shortages = 0
        self._exponential = self.exponential(plan)
        self._waited, self._since = 0.0, 0.0
        self._orders: deque[_Order] = deque()

    @classmethod
    def exponential(cls, plan: Plan) -> bool:
        """Whether delivery times are exponential rather than fixed."""
        return plan.delivery == "exponential"

    @classmethod
    @abstractmethod
    def memory(cls, plan: Plan) -> float:
        """The hours after which the state at the start no longer matters."""

    @classmethod
    def rare_shortage(cls, plan: Plan, rate: float) -> float:
        """A generous size, in hours of waiting, for a shortage that has not yet been seen."""
        return plan.time if plan.serves_many else plan.time / math.sqrt(1 + rate * plan.time)

    @abstractmethod
    def reorder(self) -> None:
        """Place whatever order the strategy calls for after a request."""

    @property
    def shortfall(self) -> int:
        """What would bring the stock, with its orders, back to the full kit."""
        return self.plan.stock - self.level - self.on_order

    def take(self, count: int = 1) -> None:
        if self.level < count:
            self._count_waiting()
            self.shortages += count - max(self.level, 0)
        self.level -= count
        self.reorder()

    def order(self, count: int, hours: float) -> None:
        """`hours` is the mean time on the way, once the source has the pieces."""
        self.on_order += count
        if self.source is None:
            self.send(count, hours)
        else:
            self.source.serve(self, count, hours)

    def serve(self, store: "Store", count: int, hours: float) -> None:
        at_once = min(count, max(self.level, 0))
        if at_once < count:
            self._orders.append(_Order(store, count - at_once, hours))
        self.take(count)
        if at_once:
            store.send(at_once, hours)

    def send(self, count: int, hours: float) -> None:
        """Put pieces for this store on their way."""
        self.clock.after(self.travel(hours), self.receive, count)

    def travel(self, hours: float) -> float:
        return -hours * math.log(1 - self.clock.random()) if self._exponential else hours

    def receive(self, count: int) -> None:
        if self.level < 0:
            self._count_waiting()
        self.level += count
        self.on_order -= count
        orders = self._orders
        while orders and count:
            first = orders[0]
            part = min(first.owed, count)
            first.owed -= part
            count -= part
            if not first.owed:
                orders.popleft()
            first.store.send(part, first.hours)

    def read_meters(self) -> tuple[float, int]:
        """The hours that requests waited, and how many had to, since the last reading."""
        self._count_waiting()
        reading = self._waited, self.shortages
        self._waited, self.shortages = 0.0, 0
        return reading

    def _count_waiting(self) -> None:
        if self.level < 0:
            self._waited -= self.level * (self.clock.now - self._since)
        self._since = self.clock.now


class PeriodicStore(Store):
    """A store that is refilled once a period, at a moment of its own unless it is aligned."""

    def __init__(self, clock: Clock, plan: Plan, source: Store | None = None) -> None:
        super().__init__(clock, plan, source)
        self._phase = plan.time * (clock.common_phase if plan.aligned else clock.random())
        self._refill_due = False

    @classmethod
    def memory(cls, plan: Plan) -> float:
        return plan.time

    def reorder(self) -> None:
        # Periods with no request are not played, so that short ones cost no time.
        if not self._refill_due:
            self._refill_due, period = True, self.plan.time
            self.clock.after(period and (self._phase - self.clock.now) % period, self.refill)

    def refill(self, _value: int) -> None:
        self._refill_due = False
        if missing := self.shortfall:
            self.order(missing, 0.0)
