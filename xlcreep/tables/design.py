"""The three tables of a settlement calculation, read together."""

from dataclasses import dataclass

from xlcreep.model.errors import InputError
from xlcreep.model.profile import Profile, as_depths
from xlcreep.model.site import Method, Site
from xlcreep.tables.dates import Calendar
from xlcreep.tables.grid import Cells
from xlcreep.tables.layers import read_layers
from xlcreep.tables.loads import read_loads
from xlcreep.tables.options import (
    GROUND,
    calendar_from,
    drains_from,
    read_site_options,
)


@dataclass(frozen=True)
class Design:
    site: Site
    method: Method
    calendar: Calendar
    warnings: tuple[str, ...] = ()  # about how the tables were read


def read_design(layers: Cells, loads: Cells, options: Cells = None) -> Design:
    soil, notes = read_layers(layers)
    given = read_site_options(options)
    loading = read_loads(loads, calendar_from(given))
    stages, calendar = loading.stages, loading.calendar
    try:
        profile = Profile(soil, **given.pick(*(field.name for field in GROUND)))
    except InputError as error:
        if error._field:  # an option is at fault; a layer's error already names its row
            with given.blame():
                raise
        raise
    method = given.build(Method)
    with given.blame():
        as_depths(profile, method.depth)
    drains = drains_from(given, calendar)
    site = Site(profile, stages, drains=drains, **given.pick("submergence"))
    return Design(site, method, calendar, (*notes, *loading.warnings, *given.warnings))
