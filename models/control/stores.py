"""How a rule divides power among its stores: batteries first, then long stores, then slow ones."""

from models.arrays import Floats, Ints, compiled

SLOW = 2
"""A store holds no reserve if its `Battery.turn` is this or more."""


@compiled
def together_kw(each_kw: Floats, turn: Ints, before: int) -> float:
    """Sum a power over the stores whose turn comes before this one."""
    total_kw = 0.0
    for b in range(len(turn)):
        total_kw += each_kw[b] * (turn[b] < before)
    return total_kw


@compiled
def in_turn(stores_kw: float, lacking_kw: float, turn: Ints, in_kw: Floats, out_kw: Floats) -> float:
    """Divide `stores_kw` among stores that can draw `in_kw` and deliver `out_kw`, and write their powers into `out_kw`.

    Each takes only what those of an earlier turn cannot, and those of one turn share by what they can do. But slow
    stores deliver as much as is `lacking_kw` of reserve, which frees the others to hold it. Returns their power.
    """
    slow_kw, last = 0.0, 0
    for b in range(len(turn)):
        last = max(last, turn[b])
    for now in range(last, -1, -1):
        earlier_in_kw, earlier_out_kw = together_kw(in_kw, turn, now), together_kw(out_kw, turn, now)
        own_in_kw = own_out_kw = earlier_slow_kw = 0.0
        for b in range(len(turn)):
            own_in_kw, own_out_kw = own_in_kw + in_kw[b] * (turn[b] == now), own_out_kw + out_kw[b] * (turn[b] == now)
            earlier_slow_kw += out_kw[b] * (SLOW <= turn[b] < now)
        wish_kw = max(lacking_kw - slow_kw - earlier_slow_kw, 0.0) * (now >= SLOW)
        kw = min(max(wish_kw, stores_kw - earlier_out_kw), stores_kw + earlier_in_kw)
        kw = min(max(kw, -own_in_kw), own_out_kw)
        able_kw = own_out_kw if kw > 0 else own_in_kw
        for b in range(len(turn)):
            if turn[b] == now:
                out_kw[b] = kw * (out_kw[b] if kw > 0 else in_kw[b]) / able_kw if able_kw else 0.0
        stores_kw, slow_kw = stores_kw - kw, slow_kw + kw * (now >= SLOW)
    return slow_kw
