"""One place's forecast from thirty years before its last pyramid, beside what happened."""

from functools import lru_cache

from popdash import figures
from popdash.stochastic import honesty
from popdash.stochastic.fans import fan_traces
from popdash.stochastic.forecast import forecast, iid_forecast, start_year
from popdash.stochastic.result import StochasticResult
from popdash.view import Figure
from popdata import Place
from popmodels.stochastic.ensemble import bands

_LONGEST = 60


def chart(result: StochasticResult) -> Figure | None:
    return _chart(result.origin.place)


@lru_cache(maxsize=4)
def _chart(place: Place) -> Figure | None:
    end = start_year(place)
    try:
        known = place.known_in(end - (honesty.TARGET - honesty.ORIGIN))
    except ValueError:
        # A visitor's own tables need not go back so far.
        return None
    start = start_year(known)
    if end - start > _LONGEST:
        return None
    years = place.years[place.index(start) : place.index(end) + 1]
    lowest, *_, highest = bands(iid_forecast(known, end).total)
    counted = place.observations.population.until(end).years
    counted = counted[counted >= start]
    truth = [place.pyramid(year).sum() for year in counted]
    traces = [
        *fan_traces(years, bands(forecast(known, end).total)),
        *figures.band("Independent draws, 95%", years, lowest, highest, figures.ORANGE, 0.45),
        figures.dots("Actual", counted, truth, label=True, cliponaxis=False),
    ]
    return figures.lines(
        f"{place.name}, forecast from {start}",
        f"From estimates up to {start} alone. Blue is the trend model, orange the 95% band of "
        "independent draws, and dots what happened.",
        traces,
        y_title="People",
        zero=False,
    )
