"""The data of objects that come after a fit, read and converted as the fit's own were."""
