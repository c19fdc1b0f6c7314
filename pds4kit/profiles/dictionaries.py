"""What is known of a mission's dictionary without its schemas.

A *dictionary* defines the elements of a label's Mission_Area, and its Schematron rules may reach further: InSight's
also prescribe the form of files' names and of LIDs. Only the schemas can say whether a label keeps those rules. But the
built-in profiles are tested against them, and that carries over to a copy as far as it is unchanged.
"""

from functools import cache

from .loading import BUILT_IN, load_profile
from .model import Profile


def dictionary_limits(profile: Profile) -> dict[str, str]:
    """Return the regular expressions that the profile's dictionary is known to have for some placeholders' values.

    They hold whatever the profile's own [allowed] says, since widening that does not widen the dictionary.

    >>> dictionary_limits(load_profile("apollo"))["channel"]
    'att|mh1|mh2|mhz|shz'
    """
    original = _built_in_with_the_same_elements(profile)
    if original is None:
        return {}
    return original.allowed


def is_known_to_suit_its_dictionary(profile: Profile) -> bool:
    """Return whether the profile has no dictionary, or uses one just as a built-in profile does."""
    if profile.dictionary is None:
        return True
    original = _built_in_with_the_same_elements(profile)
    return original is not None and _what_a_dictionary_may_rule_on(profile) == _what_a_dictionary_may_rule_on(original)


def _built_in_with_the_same_elements(profile: Profile) -> Profile | None:
    if profile.dictionary is None:
        return None
    for built_in in _built_in_profiles():
        # Texts are compared, since two dicts that differ only in order are equal, and a schema prescribes the order.
        if built_in.dictionary == profile.dictionary and repr(built_in.mission_area) == repr(profile.mission_area):
            return built_in
    return None


@cache
def _built_in_profiles() -> list[Profile]:
    return [load_profile(name) for name in BUILT_IN]


def _what_a_dictionary_may_rule_on(profile: Profile) -> list[object]:
    """Return the parts of a profile that decide names and LIDs, which labels get a Mission_Area, and its values."""
    bundle = profile.bundle
    names = [(naming.name, naming.on_change, naming.first_revision) for naming in profile.namings().values()]
    needs = [wording.mission_area_needs for wording in vars(profile.labels).values()]
    return [
        bundle.lid,
        bundle.model,
        bundle.stations,
        profile.metadata.per,
        names,
        needs,
        profile.clock,
        profile.phases,
    ]
