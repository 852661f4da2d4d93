"""Single values as CITATION.cff's schema takes them. What it would refuse becomes empty."""

import re
from typing import Any

from medford.crosswalk.accounting.tracing import changed, derived, joined
from medford.crosswalk.software.people import Party
from medford.crosswalk.software.schema import Field, Record
from medford.formats.cff import terms
from medford.vocabulary.values import identifiers


def url(text: str) -> str:
    """Returns a web address."""
    return derived(identifiers.sound_uri(text), text) if re.fullmatch(terms.URL, text) else ""


def day(date: str) -> str:
    """Returns a date if it is a whole day, with a remark if it had a time."""
    return changed(date, date[:10], "CITATION.cff takes no time of day") if len(date) >= 10 else ""


def identifier(text: str, description: str = "") -> Record:
    """Returns an entry of a list of identifiers."""
    doi = identifiers.parse_doi(text)
    if doi and re.fullmatch(terms.DOI, doi):
        kind, value = "doi", derived(doi, text)
    elif re.fullmatch(terms.SOFTWARE_HERITAGE_ID, text):
        kind, value = "swh", text
    else:
        kind, value = "url" if url(text) else "other", url(text) or text
    return {"type": kind, "value": value, "description": description}


def licences(values: list[str]) -> Record:
    """Returns `license` for those that the schema lists, and `license-url` for one other."""
    listed, addresses = [], []
    for value in values:
        # CFF knows SPDX as it was in 2021, as biotoolsSchema does but for one licence.
        spdx_id = identifiers.spdx_id(value) or ""
        family = re.sub(r"-(only|or-later)$|\+$", "", spdx_id)
        is_known = family in Field("license", "License").term.choices
        if is_known and spdx_id != "BSD-3-Clause-No-Military-License":
            listed.append(derived(spdx_id, value))
        elif address := identifiers.licence_uri(value):
            addresses.append(derived(address, value))
    listed = distinct(listed)
    return {
        "license": listed[0] if len(listed) == 1 else listed,
        "license-url": next(iter(addresses), ""),
    }


def distinct(items: list[Any]) -> list[Any]:
    """Returns each item once, as the schema demands, traced to all the items that equal it."""
    found: dict[str, Any] = {}
    for item in items:
        found[repr(item)] = _merged(found.get(repr(item), item), item)
    return list(found.values())


def _merged(first: Any, second: Any) -> Any:
    if isinstance(first, dict):
        return {key: _merged(value, second[key]) for key, value in first.items()}
    return (
        derived(first, first, second) if isinstance(first, str) and first is not second else first
    )


def agent(party: Party, *said: str) -> Record:
    """Returns a person or an entity. `said` are the roles that its place in the file says."""
    who, lines = party.agent, party.lines
    others = (each.value for each in who.identifiers)
    found = _name(party) | {
        "alias": lines.first("Alias"),
        "email": "" if identifiers.check_email(who.email) else who.email or lines.first("Email"),
        "orcid": who.orcid or next((e for e in others if re.fullmatch(terms.ORCID, e)), ""),
        "website": url(party.url),
        "address": lines.first("Address"),
        "tel": lines.first("Phone"),
    }
    if not who.is_organization:
        found["affiliation"] = joined("; ", lines.all("Association"))
    if party.is_only_an_alias:
        said = (*said, who.name)
    kept = {key: value for key, value in found.items() if value}
    for key in list(kept)[:1]:
        kept[key] = derived(kept[key], kept[key], who.kind, *said)
    return kept


def _name(party: Party) -> Record:
    who, particle = party.agent, party.lines.first("Particle")
    if who.is_organization:
        return {"name": who.name}
    if party.is_only_an_alias:
        return {}
    family = who.family_name
    if particle and family.startswith(f"{particle} "):
        family = derived(family[len(particle) + 1 :], family)
    else:
        particle = ""
    return {
        "given-names": who.given_name,
        "name-particle": particle,
        "family-names": family,
        "name-suffix": who.suffix,
    }
