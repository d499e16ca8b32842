from modern_port.propagation.results import Ensemble, Event
