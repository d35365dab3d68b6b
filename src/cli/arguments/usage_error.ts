/** A mistake on the command line, or in its surroundings. It is printed without a stack. */
export class UsageError extends Error {}
