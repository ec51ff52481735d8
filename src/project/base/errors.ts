/** A fault of the call rather than of the program. The command line exits with 2. */
export class UsageError extends Error {}

/** A fault that has no place in the source. The command line exits with 1. */
export class ProjectError extends Error {}
