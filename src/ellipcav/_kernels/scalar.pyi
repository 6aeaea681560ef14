ENTRY_POINTS: object  # a capsule, for the other compiled modules
LANE_COUNT: int
VACUUM_PERMEABILITY: float
LIMITS: dict[str, float]
FAMILY_FLAGS: dict[str, int]
