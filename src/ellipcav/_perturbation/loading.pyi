from .._input.arrays import Array, Complexes

class Loading:
    def shifts(self, materials: Complexes) -> Complexes: ...
    def details(self, materials: Complexes, shifts: Complexes) -> Array: ...
    def materials(
        self,
        known: Complexes,
        unknown: int,
        measured: Complexes,
        trials: Complexes,
        table: Complexes,
    ) -> Complexes: ...

class Sheet(Loading):
    def __init__(
        self,
        is_tm: bool,
        kc: float,
        kz: float,
        layers: tuple[float, float, float],
        wall_value: float,
        wall_gradient: float,
    ) -> None: ...

class Channels:
    def __init__(
        self,
        is_squared: bool,
        neighbours: int,
        detuning: Array,
        frozen: Array,
        couplings: Array,
        forms: Array,
    ) -> None: ...

class PrismPoles(Loading):
    def __init__(
        self,
        channels: Channels,
        poles: Array,
        electric_count: int,
        doubts: Array,
        thickness: float,
        series: Array,
    ) -> None: ...

class EllipsoidPoles(Loading):
    def __init__(
        self, channels: Channels, poles: Array, electric_count: int, doubts: Array, radii: Array
    ) -> None: ...
