"""Errors that people read, in their own language."""

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from ..const import DOMAIN
from ..driver.errors import DriverError


def refusal(key: str, **placeholders: object) -> ServiceValidationError:
    """Return the error for a call that asks for something impossible."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: brief(value) for name, value in placeholders.items()},
    )


def failure(chip: str, error: DriverError) -> HomeAssistantError:
    """Return the error for a call that did not reach a chip."""
    return HomeAssistantError(
        translation_domain=DOMAIN,
        translation_key=error.key,
        translation_placeholders={"chip": chip, **error.details},
    )


def brief(value: object) -> str:
    """Return a value as text of a length that fits a message."""
    text = str(value)
    # Half of a surrogate pair could be sent to no frontend.
    return text[:200].encode(errors="replace").decode() + "…" * (len(text) > 200)
