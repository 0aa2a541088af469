"""An experiment's runs across a cluster."""
