/**
 * Something the user can put right. The message names the file, the cause and the way out.
 *
 * @example
 * try {
 *   readMesh(file("patient.stl"));
 * } catch (error) {
 *   if (!(error instanceof InputError)) throw error;
 *   console.log(error.file, error.cause, error.remedy);
 * }
 */
export class InputError extends Error {
  override readonly name = "InputError";
  /** The name of the file at fault. It is empty where no file is to blame. */
  readonly file: string;
  /** What is wrong, in whole sentences. */
  override readonly cause: string;
  /** What to do about it, in whole sentences. */
  readonly remedy: string;

  constructor(file: string, cause: string, remedy: string) {
    super(`${file ? `${file}: ` : ""}${cause} ${remedy}`);
    this.file = file;
    this.cause = cause;
    this.remedy = remedy;
  }
}
