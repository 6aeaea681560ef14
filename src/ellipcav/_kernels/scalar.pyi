ENTRY_POINTS: object  # a capsule, for the other compiled modules
LANE_COUNT: int
LIMITS: dict[str, float]
FAMILY_FLAGS: dict[str, int]
