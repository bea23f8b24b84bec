// APDL's commands: fields between commas, several commands to a line between dollar signs, and comments after "!".
import { byteOf, type Scanner } from "../bytes/scanner.ts";
import { decodeText } from "../bytes/text.ts";

const [COMMA, DOLLAR, BANG] = [...",$!"].map(byteOf);

export interface CommandField {
  /** Trimmed. */
  text: string;
  start: number;
  end: number;
}

export interface Command {
  /** In capitals. */
  name: string;
  at: number;
  fields: CommandField[];
}

/** These take the rest of their line as text. */
const FREE_TEXT = /^(\/COM|\/TIT|\/STI|C\*\*\*)/;

/** Those on the next line; the scanner moves on to the line after. */
export function commandsOnLine(scanner: Scanner): Command[] {
  const { bytes } = scanner;
  const lineEnd = scanner.lineEnd();
  const commands: Command[] = [];
  scanner.start = scanner.at;
  for (let start = scanner.at, before = DOLLAR; before !== BANG; ) {
    let end = start;
    while (end < lineEnd && bytes[end] !== COMMA && bytes[end] !== DOLLAR && bytes[end] !== BANG) end++;
    const text = decodeText(bytes, start, end).trim();
    if (before === COMMA) commands[commands.length - 1].fields.push({ text, start, end });
    else if (FREE_TEXT.test(text.toUpperCase())) break;
    else commands.push({ name: text.toUpperCase(), at: start, fields: [] });
    [start, before] = [end + 1, end < lineEnd ? bytes[end] : BANG];
  }
  scanner.nextLine();
  return commands;
}

/** Workbench numbers its element types and pilot nodes through parameters. Expressions are not worked out. */
export class Parameters {
  private readonly values = new Map<string, number>();

  /** Takes note of `*SET,name,value` and `name=value`. */
  follow({ name, fields }: Command): void {
    const [key, value] = name === "*SET" ? fields.map(({ text }) => text) : name.split("=");
    if (value !== undefined) this.values.set(key.trim().toUpperCase(), this.number(value.trim()));
    else if (name === "*GET" || name === "*DO") this.values.delete(fields[0]?.text.toUpperCase());
  }

  /** 0 if `text` is blank, and NaN if it is unknown. */
  number(text: string = ""): number {
    return this.values.get(text.toUpperCase()) ?? Number(text.replace(/d/i, "e"));
  }
}
