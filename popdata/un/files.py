"""The UN's bulk files, and which of their columns fill which part of the store."""

from dataclasses import dataclass

from popdata.builtin import MORTALITY_AGES
from popdata.un.store import FERTILITY_AGES
from popmodels.arrays import AGES, FEMALE, MALE, IntArray

BASE_URL = "https://population.un.org/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES/"


@dataclass(frozen=True, eq=False)
class Column:
    name: str
    field: str
    """Where it goes in `store.RECORD`."""
    scale: float = 1.0
    ages: IntArray | None = None
    """The values of AgeGrpStart that are kept, if the file is by age."""
    sex: int | None = None
    sex_id: int | None = None
    """The value of SexID, if the file has the sexes in rows."""


_INDICATORS = (Column("TFR", "total_fertility"), Column("SRB", "sex_ratio_at_birth", 1 / 100))
_POPULATION = (
    Column("PopMale", "population", 1000, AGES, MALE),
    Column("PopFemale", "population", 1000, AGES, FEMALE),
)
_MORTALITY = (
    Column("mx", "mortality", 1, MORTALITY_AGES, MALE, sex_id=1),
    Column("mx", "mortality", 1, MORTALITY_AGES, FEMALE, sex_id=2),
)
_FERTILITY = (Column("ASFR", "fertility", 1 / 1000, FERTILITY_AGES),)

FILES: dict[str, tuple[Column, ...]] = {
    "WPP2024_Demographic_Indicators_Medium.csv.gz": _INDICATORS,
    "WPP2024_PopulationBySingleAgeSex_Medium_1950-2023.csv.gz": _POPULATION,
    "WPP2024_PopulationBySingleAgeSex_Medium_2024-2100.csv.gz": _POPULATION,
    "WPP2024_Life_Table_Abridged_Medium_1950-2023.csv.gz": _MORTALITY,
    "WPP2024_Life_Table_Abridged_Medium_2024-2100.csv.gz": _MORTALITY,
    "WPP2024_Fertility_by_Age1.csv.gz": _FERTILITY,
}


class BulkError(ValueError):
    """The files cannot be fetched or imported."""

    def __init__(self, message: str, *, suspects: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.suspects = suspects
        """The names of the files that may be at fault."""
