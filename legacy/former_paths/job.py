from legacy.runtime.job import JobError
