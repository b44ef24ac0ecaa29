"""The names that a file has for material laws and for shapes of sections."""

import re
from collections.abc import Mapping
from typing import Any

from symplast.model.materials import (
    ElasticPlastic,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    RigidPlastic,
)
from symplast.model.messages import require_known
from symplast.model.sections import (
    Box,
    Circle,
    ISection,
    Rectangle,
    Sandwich,
    Stack,
    TSection,
    Tube,
)

LAWS: dict[str, Any] = {
    "bilinear": ElasticPlastic,
    "rigid-plastic": RigidPlastic,
    "multilinear": Multilinear,
    "power": PowerLaw,
    "Ramberg-Osgood": RambergOsgood,
}
SHAPES: dict[str, Any] = {
    "rectangle": Rectangle,
    "circle": Circle,
    "sandwich": Sandwich,
    "tube": Tube,
    "I": ISection,
    "T": TSection,
    "box": Box,
    "stack": Stack,
}


def spelled(name: str, kinds: Mapping[str, Any], what: str) -> str:
    """Return the name as the table spells it. Case and the kind of dash do not matter."""
    typed = re.sub(r"[\s_‐-―-]+", "-", name.strip()).casefold()
    known = next((other for other in kinds if other.casefold() == typed), name)
    require_known(known, kinds, what)
    return known
