"""The names that a file has for material laws and for shapes of sections."""

from typing import Any

from symplast.model.materials import (
    ElasticPlastic,
    Multilinear,
    PowerLaw,
    RambergOsgood,
    RigidPlastic,
)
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
