"""Wind firming: commit each midnight, then follow the commitment and the operator's instructions."""

import numpy as np

from models.arrays import Floats
from models.case import Case
from models.firming.commitment import Commitment
from models.firming.tracking import Tracking
from models.records import Dispatch, Firm, Forecast, State, Terms


class Firmer:
    fallbacks = 0

    def __init__(self, case: Case) -> None:
        self._case, self._commitment, self._tracking = case, Commitment(case), Tracking(case)
        self._step, self._levels_kw, self._owed_kwh = 0, np.zeros(0), 0.0

    def orders(self, state: State, forecast: Forecast) -> Dispatch:
        case, now, hours = self._case, self._step % self._case.steps_a_day, self._case.ems.step_min / 60
        if not now:
            self._levels_kw = np.repeat(self._commitment.levels_kw(state, forecast), case.steps_a_day // 24)
            self._owed_kwh = hours * float(self._levels_kw.sum())
        else:
            self._owed_kwh += hours * state.exchange_kw
        assert forecast.terms is not None

        def from_midnight(ahead: Floats) -> Floats:
            return np.concatenate((np.zeros((*ahead.shape[:-1], now)), ahead[..., : case.steps_a_day - now]), axis=-1)

        terms = Terms(*map(from_midnight, vars(forecast.terms).values()))
        day = Forecast(
            from_midnight(forecast.load_kw), from_midnight(forecast.source_kw), forecast.need_kw, terms=terms
        )
        firm = self._firm(float(self._levels_kw[now]), float(forecast.terms.export_kw[0]))
        self._step += 1
        return self._tracking.orders(state, day, now, from_midnight(self._levels_kw[now:]), firm, self._owed_kwh)

    def _firm(self, level_kw: float, export_kw: float) -> Firm:
        """Apply the operator's instruction to a level (4.24, 4.25). To be dispatched down is to be capped."""
        instructions_kw = self._case.profiles.instruction_kw
        change_kw = float(instructions_kw[self._step]) if instructions_kw.size else 0.0
        target_kw = min(max(level_kw + change_kw, 0), export_kw)
        capped = change_kw < 0 or not self._case.ems.firming.deliver_surplus
        return Firm(level_kw, target_kw, target_kw if capped else export_kw)
