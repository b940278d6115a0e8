"""Cranks, rods and pistons drawn from given sizes, in mm. What a test expects are those sizes."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np
import trimesh
from manifold3d import CrossSection, Manifold, OpType
from scipy.spatial.transform import Rotation

from cranktrain.design.attachment import Attachment


def joined(solids):
    return Manifold.batch_boolean(list(solids), OpType.Add)


def circle(diameter, centre=0j, facets=64):
    return CrossSection.circle(diameter / 2, facets).translate((centre.real, centre.imag))


def prism(section, low, high):
    return section.extrude(high - low).translate((0, 0, low))


def bar(diameter, low, high, centre=0j, facets=64):
    return prism(circle(diameter, centre, facets), low, high)


def box(low, high):
    return Manifold.cube(tuple(np.subtract(high, low))).translate(low)


@dataclass(frozen=True)
class Sizes:
    """A crank about z, with its nose at -z. Each throw lists the angles of its pins, in degrees."""

    throws: tuple = ((0,),)
    stroke: float = 80
    pin: float = 44
    pin_width: float = 24
    journal: float = 52
    journal_width: float = 26
    web: float = 18
    flying: tuple = ()
    """The throws, from 0, after which a web leads straight to the next."""
    fillet: float = 0
    hollow: float = 0
    drilled: bool = False
    keyway: bool = False
    ends: bool = True
    """A nose and a flange."""
    discs: bool = False
    overhung: bool = False
    pinless: bool = False
    facets: int = 64

    @classmethod
    def seeded(cls, seed):
        random = np.random.default_rng(seed)
        count, split = seed % 8 + 1, random.choice([0, 0, 30, -18, 40])
        angles = [0, *(random.integers(12, size=count - 1) * 30)]
        stroke = random.uniform(50, 110)
        return cls(
            tuple((int(angle), int(angle + split))[: 1 + bool(split)] for angle in angles),
            stroke,
            *(stroke * random.uniform([0.45, 0.24, 0.62, 0.26, 0.16], [0.6, 0.35, 0.75, 0.4, 0.26])),
            fillet=random.choice([0, 1, 2.5]),
            hollow=random.choice([0, 0.25 * stroke]),
            drilled=random.random() < 0.5,
            keyway=random.random() < 0.5,
            discs=random.random() < 0.25,
            facets=int(random.choice([36, 48, 72])),
        )

    def stations(self):
        """The (z, angle) of each throw's pins and the z of each journal, from the middle of the throws."""
        z, throws, journals = self.web, [], [] if self.overhung else [-self.journal_width / 2]
        for index, angles in enumerate(self.throws):
            throws.append([(z + (place + 0.5) * self.pin_width, angle) for place, angle in enumerate(angles)])
            z += len(angles) * self.pin_width + self.web
            if index not in self.flying:
                journals.append(z + self.journal_width / 2)
                z += self.journal_width + self.web
        if self.overhung:
            journals.append(journals[-1] + 3 * self.journal_width)
        middle = np.mean([np.mean([z for z, _ in throws[end]]) for end in (0, -1)])
        return [[(z - middle, angle) for z, angle in pins] for pins in throws], [z - middle for z in journals]

    def pieces(self):
        """Journals, pins and webs, which only touch."""
        throws, journals = self.stations()
        found = [self._seat(self.journal, z, self.journal_width, 0j) for z in journals]
        for index, pins in enumerate(throws):
            if not self.pinless:
                found += [self._seat(self.pin, z, self.pin_width, self._centre(angle)) for z, angle in pins]
            low, high = pins[0][0] - self.pin_width / 2, pins[-1][0] + self.pin_width / 2
            if index - 1 not in self.flying and not (self.overhung and index == 0):
                found.append(prism(self._web(pins[0][1]), low - self.web, low))
            if index in self.flying:
                ends = [circle(self.pin + 10, self._centre(angle)) for _, angle in (pins[-1], throws[index + 1][0])]
                found.append(prism(CrossSection.batch_hull(ends), high, high + self.web))
            else:
                found.append(prism(self._web(pins[-1][1]), high, high + self.web))
        return found

    def solid(self):
        throws, journals = self.stations()
        front, back = journals[0] - self.journal_width / 2, journals[-1] + self.journal_width / 2
        added, removed, nose = self.pieces(), [], 0.6 * self.journal
        if self.overhung:
            added.append(bar(0.85 * self.journal, journals[0], journals[1], facets=self.facets))
        elif self.ends:
            added.append(bar(nose, front - 40, front + 1, facets=self.facets))
        if self.ends:
            added.append(bar(1.7 * self.journal, back, back + 12, facets=self.facets))
            removed += [
                bar(8, back - 1, back + 13, cmath.rect(0.68 * self.journal, k * math.tau / 6)) for k in range(6)
            ]
        if self.keyway:
            removed.append(box((-3, nose / 2 - 4, front - 35), (3, nose, front - 8)))
        for z, angle in (pin for pins in throws for pin in pins):
            centre, reach = self._centre(angle), self.pin_width / 2 + self.web + 0.01
            if self.hollow or self.pinless:
                removed.append(bar(self.hollow or self.pin, z - reach, z + reach, centre, self.facets))
            if self.drilled:
                hole = bar(5, -self.pin, self.pin, facets=12).rotate((90, 0, angle))
                removed.append(hole.translate((centre.real, centre.imag, z)))
        if self.drilled:
            removed += [bar(5, -99, 99, facets=12).rotate((90, 0, 20)).translate((0, 0, z)) for z in journals]
        # Pieces that only touch must overlap a little to unite.
        added = [_stretched(piece) for piece in added]
        return joined(added) - joined(removed)

    def _centre(self, angle):
        return cmath.rect(self.stroke / 2, math.radians(angle))

    def _seat(self, diameter, z, width, centre):
        arc = np.linspace(0, math.pi / 2, 5) if self.fillet else np.zeros(1)
        half = [
            (diameter / 2 + self.fillet * (1 - math.cos(a)), width / 2 - self.fillet * (1 - math.sin(a))) for a in arc
        ]
        outline = [(0, -width / 2), *((r, -h) for r, h in half[::-1]), *half, (0, width / 2)]
        return CrossSection([outline]).revolve(self.facets).translate((centre.real, centre.imag, z))

    def _web(self, angle):
        reach = self.stroke / 2 + self.pin / 2 + 6
        if self.discs:
            return circle(2 * reach, facets=self.facets)
        weight = circle(2 * reach, facets=self.facets) ^ CrossSection.square((reach, 2 * reach)).translate(
            (-1.2 * reach, -reach)
        )
        rounds = [
            circle(self.pin + 10, complex(self.stroke / 2), self.facets),
            circle(self.journal + 10, 0j, self.facets),
        ]
        return (CrossSection.batch_hull(rounds) + weight).rotate(angle)

    def but(self, **changes):
        return replace(self, **changes)


def _stretched(solid):
    _, _, low, _, _, high = solid.bounding_box()
    middle = (low + high) / 2
    return solid.translate((0, 0, -middle)).scale((1, 1, 1 + 2e-4 / (high - low))).translate((0, 0, middle))


def rod_and_cap(length=140, big=44, small=20, thickness=22):
    """The big end at the origin and the small end on +x. Its walls are 8 and 5 mm, and its shank 18 mm."""
    outline = (
        circle(big + 16) + circle(small + 10, complex(length)) + CrossSection.square((length, 18)).translate((0, -9))
    )
    whole = prism(outline - circle(big) - circle(small, complex(length)), -thickness / 2, thickness / 2)
    return whole.split_by_plane((1, 0, 0), 0)


def piston_and_pin(diameter=80, pin=20, crown=30, skirt=25, offset=0):
    """The pin along z through the origin, and the crown toward +x. The pin lies `offset` toward +y of the axis."""
    cup = (bar(diameter, -skirt, crown) - bar(diameter - 8, -skirt - 1, crown - 7)).rotate((0, 90, 0))
    reach = diameter / 2 - 3
    bosses = bar(pin + 10, -reach, -12) + bar(pin + 10, 12, reach)
    body = cup.translate((0, -offset, 0)) + (bosses ^ bar(diameter - 2, -99, 99).rotate((0, 90, 0)))
    return body - bar(pin, -diameter, diameter), bar(pin, 5 - reach, reach - 5) - bar(0.6 * pin, -diameter, diameter)


def mesh_of(solid):
    mesh = solid.to_mesh64()
    return trimesh.Trimesh(np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts), process=False)


def placement(seed):
    """Any rotation, and a shift of up to 300 mm."""
    random, matrix = np.random.default_rng(seed), np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = Rotation.from_quat(random.normal(size=4)).as_matrix(), random.uniform(-300, 300, 3)
    return matrix


def stl(*bodies, seed=None, scale=1):
    """Solids or meshes as one file, turned and shifted by `seed`."""
    meshes = [body if isinstance(body, trimesh.Trimesh) else mesh_of(body) for body in bodies]
    mesh = trimesh.util.concatenate(meshes).copy().apply_transform(np.eye(4) if seed is None else placement(seed))
    return Attachment("part.stl", mesh.apply_scale(scale).export(file_type="stl"))


def named(kind, **bodies):
    """An OBJ or 3MF file with these names."""
    data = trimesh.Scene({name: mesh_of(body) for name, body in bodies.items()}).export(file_type=kind)
    return Attachment(f"parts.{kind}", data.encode() if isinstance(data, str) else data)
