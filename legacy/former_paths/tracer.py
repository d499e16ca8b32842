from legacy.runtime.tracer import Call, Change
