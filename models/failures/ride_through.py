"""One eventful step of the plant, cut into pieces at each second at which something trips, returns or arrives."""

from dataclasses import dataclass, field

import numpy as np

from models.arrays import Flags
from models.case import Case
from models.failures.outages import Outages
from models.failures.redispatch import least_drawn_kw, own_load_kw, part_of, rebalanced, without_the_lost
from models.failures.service import Service
from models.failures.switchboard import Switchboard
from models.plant.delivery import Delivery
from models.plant.pieces import joined_delivery, joined_excursions
from models.plant.plant import Extras, Plant, Situation
from models.records import Conditions, Dispatch, Seconds, State


@dataclass
class Memory:
    """What an eventful step leaves to the next, besides the state. Times are seconds from the case's beginning."""

    called_s: list[int]
    """The time at which each unit was last called to arrive."""
    is_dark: bool = False
    restart_s: int | None = None
    """When the restart that is under way will end."""

    def is_unsettled(self, second: int) -> bool:
        """Whether the site is dark, or a spare is still on its way."""
        return self.is_dark or max(self.called_s, default=-1) > second


@dataclass
class Ridden:
    """What came of an eventful step."""

    orders: Dispatch
    delivery: Delivery
    extras: Extras
    after: State
    trips: int
    failed_starts: int
    dark_s: int


@dataclass
class _Step:
    """An eventful step, as far as it has been run."""

    begin_s: int
    planned: Dispatch
    real: Seconds
    """The step's seconds, with nothing taken out."""
    known: Conditions
    """The step's means, as the EMS knew them."""
    board: Switchboard
    state: State
    out: Flags
    """What was out in the last piece or, at first, what the EMS knew to be."""
    is_as_planned: bool = True
    trips: int = 0
    dark_s: int = 0
    pieces: list[tuple[Delivery, Extras]] = field(default_factory=list)


class RideThrough:
    """Runs a case's eventful steps."""

    def __init__(self, case: Case, plant: Plant, outages: Outages, service: Service, memory: Memory) -> None:
        self._plant, self._outages, self._service, self._memory = plant, outages, service, memory
        self._units, self._most_on = list(case.site.fleet.values()), case.site.most_generators_on
        self._step_s, self._restart_s = 60 * case.ems.step_min, round(60 * case.site.restart_min)
        self._must_be_held = bool(case.site.min_generators_on)
        self._is_transient, self._frequency = case.transient_step_s is not None, case.site.frequency

    def through(self, begin_s: int, state: State, orders: Dispatch, real: Seconds) -> Ridden:
        """Run the step that begins at `begin_s`. If `real` is a sample, each value stands for the seconds around it."""
        samples, outages = len(real.load_kw), self._outages
        each = self._step_s // samples
        real = Seconds(real.load_kw.repeat(each), real.source_kw.repeat(each, axis=1), real.means)
        out = outages.out_at(begin_s, just_before=True)
        board = Switchboard(self._units, self._most_on, state, lambda g, s: outages.fails_to_start(g, begin_s + s))
        step, now_s = _Step(begin_s, orders, real, self._service.seconds(real, out).means, board, state, out), 0
        while now_s < self._step_s:
            now_s = self._run_piece(step, now_s)

        deliveries, end_s = [delivery for delivery, _ in step.pieces], begin_s + self._step_s
        delivery, excursions = joined_delivery(deliveries, samples), None
        if of_pieces := [extras.excursions for _, extras in step.pieces if extras.excursions]:
            excursions = joined_excursions(of_pieces, [one.store_path_kwh.shape[1] for one in deliveries])
        free_s = np.maximum(begin_s + board.free_s, outages.back_s(end_s, just_before=True)[self._service.units])
        after = step.state._replace(
            unit_on=board.on,
            unit_locked_min=(free_s - end_s) / 60,
            unit_setpoint_kw=orders.unit_kw if step.is_as_planned else np.where(board.on, np.nan, 0.0),
            exchange_kw=delivery.import_kw - delivery.export_kw,
        )
        unit_kw = board.ran * np.where(orders.unit_on, orders.unit_kw, delivery.unit_kw)
        done = orders._replace(unit_on=board.ran, unit_kw=unit_kw)
        return Ridden(done, delivery, Extras(None, excursions), after, step.trips, board.failed_starts, step.dark_s)

    def _run_piece(self, step: _Step, now_s: int) -> int:
        """Deal with all that happens at one second, run the plant until something more may, and return that time."""
        board, memory, planned = step.board, self._memory, step.planned
        was_out, was_dark, was_as_planned = step.out, memory.is_dark, step.is_as_planned
        was_on, has_lost = self._switch(step, now_s)
        on, out = board.on & (not memory.is_dark), step.out | memory.is_dark
        step.is_as_planned &= bool((out == was_out).all() and (on == planned.unit_on).all() and not planned.shed_kw)
        limit_s = min(step.begin_s + self._step_s, memory.restart_s or step.begin_s + self._step_s)
        end_s = board.next_free_s(now_s, self._outages.next_change_s(step.begin_s + now_s, limit_s) - step.begin_s)
        real = part_of(step.real, now_s, end_s)

        now = self._situation(step, real, on, out, balanced=not step.is_as_planned)
        if memory.is_dark:
            delivery, extras, step.state = self._plant.run_dark(step.state, now)
            step.dark_s += end_s - now_s
        elif self._is_transient and has_lost and not was_dark and not (on & ~was_on).any():
            # No new orders: the droops, the inertia and the relays meet the loss.
            before = self._situation(step, real, was_on, was_out, balanced=not was_as_planned)
            orders = without_the_lost(before.orders, before.real.means, now.real.means, now.plant, on)
            delivery, extras, step.state = self._plant.run_part(step.state, now._replace(orders=orders), before)
            self._darken_if_collapsed(step, extras, end_s)
        else:
            delivery, extras, step.state = self._plant.run_part(step.state, now)
        board.ran |= on
        step.pieces.append((delivery, extras))
        return end_s

    def _situation(self, step: _Step, real: Seconds, on: Flags, out: Flags, *, balanced: bool) -> Situation:
        """A piece's plant, orders and seconds, with these units running and these suppliers out."""
        plant, real = self._service.equipment(out), self._service.seconds(real, out)
        orders = without_the_lost(step.planned, step.known, real.means, plant, on)
        if balanced:
            orders = rebalanced(orders, real.means, plant, least_drawn_kw(plant, step.state, orders, real.means))
        return Situation(plant._replace(step_min=len(real.load_kw) / 60), orders, real)

    def _switch(self, step: _Step, now_s: int) -> tuple[Flags, bool]:
        """Switch the units, and settle what is out and whether the site is dark.

        Returns the units that ran just before any trip, and whether anything was lost.
        """
        board, memory, service, units = step.board, self._memory, self._service, self._service.units
        second, failed_starts, was_out = step.begin_s + now_s, board.failed_starts, step.out
        connected = step.real.means.import_kw + step.real.means.export_kw > 0
        unable = self._outages.out_at(second, just_before=True)[units]
        was_held = service.is_held(board.on, was_out, connected)
        board.follow(step.planned.unit_on, unable, now_s)
        was_on, out = board.on.copy(), self._outages.out_at(second)
        step.trips += (trips := board.trip(out[units], now_s) + int((out & ~was_out)[units.stop :].sum()))
        has_lost = trips > 0 or board.failed_starts > failed_starts

        needs_holding = memory.is_dark or self._must_be_held or (has_lost and was_held) or bool(service.is_dark(out))
        needs_a_unit = needs_holding and not service.is_held(np.zeros(0, bool), out, connected)
        needed_kw = self._left_to_the_units_kw(step, out)
        memory.is_dark |= needs_a_unit and trips > 0 and not board.on.any()
        if has_lost and board.lacks(needed_kw, needs_a_unit):
            earlier_s = [called_s - step.begin_s for called_s in memory.called_s]
            memory.called_s = [step.begin_s + called_s for called_s in board.call(out[units], earlier_s, now_s)]
        board.add_spares(needed_kw, needs_a_unit, out[units], now_s)
        step.out = out

        if needs_a_unit and not board.on.any():
            memory.is_dark, memory.restart_s = True, None
        elif memory.is_dark:
            memory.restart_s = second + self._restart_s if memory.restart_s is None else memory.restart_s
            if second >= memory.restart_s:
                memory.is_dark, memory.restart_s = False, None
        return was_on, has_lost

    def _left_to_the_units_kw(self, step: _Step, out: Flags) -> float:
        """The step's load less all that the sources and the grid could give, and what the stores were planned to."""
        orders, service = step.planned, self._service
        means, plant = service.seconds(step.real, out).means, service.equipment(out)
        stores_kw = np.maximum(orders.store_kw, 0) @ ~out[service.stores]
        load_kw = own_load_kw(orders, means) + least_drawn_kw(plant, step.state, orders, means).sum()
        return float(load_kw - means.source_kw.sum() - means.import_kw - stores_kw)

    def _darken_if_collapsed(self, step: _Step, extras: Extras, end_s: int) -> None:
        """If a trip made the frequency collapse, the site was dark to the piece's end, and may then need longer."""
        assert extras.excursions is not None
        found, f = extras.excursions, self._frequency
        if max(f.nominal_hz - found.frequency_min_hz, found.frequency_max_hz - f.nominal_hz) > f.collapse_hz - 1e-9:
            step.dark_s += (dark_s := round(found.unstable_s))
            self._memory.is_dark, self._memory.restart_s = True, step.begin_s + end_s - dark_s + self._restart_s
