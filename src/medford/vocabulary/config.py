"""Reads medford.toml."""

from pathlib import Path

from medford.diagnostics import Diagnostic
from medford.diagnostics.registry import registry
from medford.vocabulary.building import as_list
from medford.vocabulary.loading import UnknownProfileError, load_profile
from medford.vocabulary.soundness import check_keys
from medford.vocabulary.terms import Profile
from medford.vocabulary.toml_file import TomlFile

# Any other error means that text or files would be lost, so it stays an error.
_MAY_BE_LOWERED = (
    "invalid-value",
    "missing-field",
    "too-many",
    "dangling-reference",
    "placeholder",
    "empty-value",
)
_LEVELS = ("error", "warning", "ignore")


def read_config(path: Path, found: list[Diagnostic]) -> tuple[list[Profile], dict[str, str]]:
    """The profiles that it names, and severities by code."""
    file = TomlFile(path, found)
    keys = check_keys(
        file,
        (),
        file.data or {},
        {
            "profiles": (
                lambda value: all(isinstance(name, str) for name in as_list(value)),
                'a list such as ["bcodmo", "lab.toml"]',
            ),
            "severity": (lambda value: isinstance(value, dict), "a heading: [severity]"),
        },
    )
    profiles: list[Profile] = []
    for name in as_list(keys.get("profiles", [])):
        try:
            profiles += filter(None, [load_profile(name, path.parent, found)])
        except UnknownProfileError as error:
            file.complain(("profiles",), error.message, error.help)
    severities = {}
    for code, level in keys.get("severity", {}).items():
        if code not in registry():
            file.unknown(("severity", code), "a diagnostic code", code, registry())
        elif level not in _LEVELS:
            file.unknown(("severity", code), "a severity", str(level), _LEVELS)
        elif (
            level != "error"
            and registry()[code].severity == "error"
            and code not in _MAY_BE_LOWERED
        ):
            message = f"{code} must stay an error, or text or files would be lost"
            file.complain(("severity", code), message, "delete this line")
        else:
            severities[code] = level
    return profiles, severities
