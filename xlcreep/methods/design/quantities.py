"""What a section of a route takes and costs, for each metre along or each m² of a wide fill."""

import math
from typing import NamedTuple

from xlcreep.methods.design.earthwork import Earthwork
from xlcreep.model.treatments.columns import MIXED, STONE
from xlcreep.model.treatments.light_fill import LEAST_COVER
from xlcreep.words.measures import AREA, LENGTH, VOLUME
from xlcreep.words.quantities import Heading


class Item(NamedTuple):
    """One line of the bill: the heading of its total, and the name of its price in the scheme."""

    heading: Heading
    price: str = ""


# By their keys in a route's table.
ITEMS = {
    "fill_volume": Item(VOLUME.heading("Fill that stays"), "fill_cost"),
    "lost_volume": Item(VOLUME.heading("Of it, lost by settling")),
    "surcharge_volume": Item(VOLUME.heading("Surcharge"), "surcharge_cost"),
    "drains": Item(LENGTH.heading("Drains"), "drain_cost"),
    "dug_volume": Item(VOLUME.heading("Dug out and refilled"), "replace_cost"),
    "light_volume": Item(VOLUME.heading("Light fill"), "light_cost"),
    "stone_length": Item(LENGTH.heading("Stone columns"), "column_cost"),
    "mixed_length": Item(LENGTH.heading("Mixed columns"), "mixed_cost"),
    "sheet_area": Item(AREA.heading("Reinforcement"), "reinforcement_cost"),
    "land_area": Item(AREA.heading("Land for berms"), "land_cost"),
}
_OF_COLUMNS = {STONE: "stone_length", MIXED: "mixed_length"}


def quantities(work: Earthwork, thickness: float) -> dict[str, float]:
    """Of each of the `ITEMS`. The fill that stays has the berms in it, but no light fill."""
    plan, is_wide, toe = work.plan, not work.scheme.width, work.toe(thickness)

    def volume(upper: float, lower: float) -> float:
        """Between two depths under the finished top."""
        return (lower - upper) * (1.0 if is_wide else work.width_at((upper + lower) / 2))

    stays = thickness - plan.surcharge
    light = volume(LEAST_COVER, LEAST_COVER + plan.light_fill)
    land = 2 * plan.berm_width
    found = dict.fromkeys(ITEMS, 0.0) | {
        "fill_volume": volume(0.0, stays) - light + land * plan.berm_height,
        "lost_volume": volume(work.height, stays),
        "surcharge_volume": volume(-plan.surcharge, 0.0),
        "light_volume": light,
        "land_area": land,
    }
    if plan.reinforcement:
        found["sheet_area"] = 1.0 if is_wide else 2 * toe + land
    keys = {"drains": "drains", "replacement": "dug_volume"}
    for name, own in work.treatments(thickness).items():
        first = -toe if own.x_from is None else own.x_from
        last = toe if own.x_to is None else own.x_to
        across = 1.0 if is_wide else max(last - first, 0.0)
        key = keys.get(name) or _OF_COLUMNS[plan.columns]
        found[key] = own.amounts(work.ground.profile, across)[0].size
    return found


def costs(work: Earthwork, thickness: float) -> dict[str, float]:
    """Of each item that it takes; NaN where that has no price. Land with none is not charged."""
    found = {}
    for key, size in quantities(work, thickness).items():
        if size and ITEMS[key].price:
            price = getattr(work.scheme, ITEMS[key].price)
            if price is None:
                price = 0.0 if key == "land_area" else math.nan
            found[key] = size * price * (work.plan.reinforcement if key == "sheet_area" else 1.0)
    return found


def priced_cost(work: Earthwork, thickness: float) -> float:
    """Without what has no price, which a search keeps as it was typed."""
    return sum(cost for cost in costs(work, thickness).values() if not math.isnan(cost))
