import { ArrowDown, ArrowUp } from "lucide-react";
import { type ReactElement, useState } from "react";
import { rounded } from "../../../base/words.ts";
import { doubtfulFirst, type PatientRow, STATUS, severityOf } from "../../../jobs/cohort/rows.ts";
import { withoutFlags } from "../../review/Verdict.tsx";
import { reviewPatient } from "./openCohort.ts";

interface Column {
  title: string;
  /** The cell's value, which is undefined for a patient that failed. */
  of: (row: PatientRow) => number | string | undefined;
  /** The first click sorts this way, which puts the worst first. */
  descends?: boolean;
}

const NAME: Column = { title: "Patient", of: ({ name }) => name };
const RESULT: Column = { title: "Result", of: severityOf };
const ATLAS: Column = { title: "Atlas", of: ({ figures }) => figures?.atlasName };
const FIGURES: Column[] = [
  { title: "Mean gap, mm", of: ({ figures }) => figures?.meanGap, descends: true },
  { title: "Largest, mm", of: ({ figures }) => figures?.maxGap, descends: true },
  { title: "Lowest JR", of: ({ figures }) => figures?.minJR },
  { title: "Repairs", of: ({ figures }) => figures?.regions, descends: true },
  { title: "Distortion", of: ({ figures }) => figures?.distortion, descends: true },
];

const alphabet = new Intl.Collator(undefined, { numeric: true });

function sorted(rows: PatientRow[], column: Column, descends: boolean): PatientRow[] {
  return doubtfulFirst(rows).sort((first, second) => {
    const a = column.of(first);
    const b = column.of(second);
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
    const order = typeof a === "number" && typeof b === "number" ? a - b : alphabet.compare(`${a}`, `${b}`);
    return descends ? -order : order;
  });
}

const shown = (value: ReturnType<Column["of"]>): string | number | undefined =>
  typeof value === "number" && !Number.isInteger(value) ? rounded(value) : value;

function Row({ row, columns }: { row: PatientRow; columns: Column[] }): ReactElement {
  const { words, tone } = STATUS[row.status];
  const message = withoutFlags(row.message);
  return (
    <tr>
      <th scope="row">
        {row.figures ? (
          <button type="button" title={`Review ${row.file}`} onClick={() => reviewPatient(row)}>
            {row.name}
          </button>
        ) : (
          row.name
        )}
      </th>
      <td title={message}>
        <span className="result" data-result={tone}>
          {words}
        </span>
      </td>
      {row.figures ? (
        columns.map((column) => <td key={column.title}>{shown(column.of(row))}</td>)
      ) : (
        <td colSpan={columns.length} className="reason">
          {message}
        </td>
      )}
    </tr>
  );
}

/** A row for each patient that is done, the doubtful ones first. A name opens its patient in Review. */
export function PatientTable({ rows, namesAtlas }: { rows: PatientRow[]; namesAtlas: boolean }): ReactElement {
  const [order, setOrder] = useState({ column: RESULT, descends: false });
  const columns = namesAtlas ? [ATLAS, ...FIGURES] : FIGURES;
  const Arrow = order.descends ? ArrowDown : ArrowUp;
  const sortBy = (column: Column): void =>
    setOrder({ column, descends: column === order.column ? !order.descends : Boolean(column.descends) });
  return (
    <div className="patient-table">
      <table className="number" aria-label="Patients">
        <thead>
          <tr>
            {[NAME, RESULT, ...columns].map((column) => (
              <th
                key={column.title}
                scope="col"
                aria-sort={column !== order.column ? undefined : order.descends ? "descending" : "ascending"}
              >
                <button type="button" onClick={() => sortBy(column)}>
                  {column.title}
                  {column === order.column && <Arrow aria-hidden />}
                </button>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {sorted(rows, order.column, order.descends).map((row) => (
            <Row key={row.name} row={row} columns={columns} />
          ))}
        </tbody>
      </table>
    </div>
  );
}
