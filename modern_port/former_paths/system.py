from modern_port.systems.base import System
