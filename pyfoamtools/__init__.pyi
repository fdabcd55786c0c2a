# Released names. New ones go into furnacefoam alone.
from .internal import (
    cancel as cancel,
    doctor as doctor,
    estimate as estimate,
    init as init,
    mesh as mesh,
    run as run,
    status as status,
    validate as validate,
)
