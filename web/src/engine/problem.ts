/** The engine's errors, as JavaScript's. */

import type { Problem } from "#engine";

/** Something is wrong with a file or a choice. The engine is unharmed. */
export class SceneError extends Error {
  readonly problem: Problem;

  constructor(problem: Problem | string) {
    const whole =
      typeof problem === "string" ? { message: problem, cause: problem, file: null, position: null } : problem;
    super(whole.message);
    this.name = "SceneError";
    this.problem = whole;
  }
}

/** Whether the engine has thrown this on purpose. Anything else that it throws is a crash. */
export function isProblem(thrown: unknown): thrown is Problem {
  return typeof thrown === "object" && thrown !== null && "position" in thrown && "message" in thrown;
}

export function problemOf(thrown: unknown): Problem {
  if (isProblem(thrown)) {
    return thrown;
  }
  if (thrown instanceof SceneError) {
    return thrown.problem;
  }
  return new SceneError(thrown instanceof Error ? thrown.message : String(thrown)).problem;
}
