"""What columns are called in English, Spanish, Portuguese, French, German and Italian."""

import re
import unicodedata
from functools import lru_cache

from medford.tables.quantities import words_in

# Whole headings, with their words run together.
SPECIES = frozenset(
    "species scientificname speciesname taxon organism hostspecies especie especies espece especes "
    "specie art artname spezies taxa taxone organismo organisme organismus nombrecientifico "
    "nomecientifico nomscientifique nomescientifico wissenschaftlichername".split()
)
YEAR = frozenset("year ano anio annee jahr anno".split())
MONTH = frozenset("month mes mois monat mese".split())
DAY = frozenset("day dia jour tag giorno".split())
# Single words of a heading. By themselves, Breite and Länge are a width and a length.
DATE = frozenset("date datetime timestamp fecha datum".split())
LATITUDE = ("lat", "latitude", "latitud", "latitudine", "breitengrad")
LONGITUDE = ("lon", "long", "lng", "longitude", "longitud", "longitudine", "langengrad")
_SAME_AS = {
    "laengengrad": "langengrad",
    **{f"{word} breite": "breitengrad" for word in ("geographische", "geografische", "geogr")},
    **{f"{word} lange": "langengrad" for word in ("geographische", "geografische", "geogr")},
}


@lru_cache(maxsize=4096)
def plain_words(heading: str) -> tuple[str, ...]:
    """Returns a heading's words in small letters and without accents."""
    letters = unicodedata.normalize("NFD", heading)
    text = " ".join(words_in("".join(each for each in letters if not unicodedata.combining(each))))
    for typed, word in _SAME_AS.items():
        text = text.replace(typed, word)
    return tuple(text.split())


def is_latin_name(text: str) -> bool:
    """Returns whether a heading or a cell looks like the Latin name of a species.

    The Latin ending keeps out most common names, such as "Blue tang".
    """
    endings = "a|us|um|is|i|ae|ns|ex|ix|ax|or|fer|ger|es|os|on|ys|ale|re"
    return re.fullmatch(rf"[A-Z](?:[a-z]{{2,}}|\.) [a-z]+(?:{endings})", text) is not None
