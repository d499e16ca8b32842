from modern_port.design.free_return import Approach, Course, FreeReturn
