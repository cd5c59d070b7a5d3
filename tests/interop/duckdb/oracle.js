// Prints what DuckDB makes of seeded decimal products, for checker.cpp:
//   p1 s1 a p2 s2 b = TYPE value, or "refused", or TYPE "overflow"
import { DuckDBInstance } from "@duckdb/node-api";

const database = await (await DuckDBInstance.create(":memory:")).connect();
const first = async (sql) => (await database.runAndReadAll(sql)).getRows()[0][0];

let state = 2026;
const below = (count) => (state = (state * 48271) % 2147483647) % count;

function operand() {
  const precision = below(2) ? 1 + below(38) : [1, 4, 9, 10, 17, 18, 19, 37, 38][below(9)];
  const scale = below(precision + 1);
  const length = below(3) ? 1 + below(precision) : precision;
  const nines = below(5) === 0;
  const digits = Array.from({ length }, () => (nines ? 9 : below(10))).join("").padStart(scale + 1, "0");
  const point = digits.length - scale;
  const text = `${below(2) ? "-" : ""}${digits.slice(0, point)}.${digits.slice(point)}`;
  return { fields: `${precision} ${scale} ${text}`, sql: `'${text}'::DECIMAL(${precision},${scale})` };
}

// Any error but the expected one ends the run.
const unless = (pattern, answer) => (error) => {
  if (!pattern.test(error.message)) throw error;
  return answer;
};

for (let i = 0; i < Number(process.argv[2]); i++) {
  const [a, b] = [operand(), operand()];
  const product = `${a.sql} * ${b.sql}`;
  const type = await database.prepare(`SELECT ${product}`)
    .then((statement) => statement.columnType(0).toString(), unless(/Needed scale/, "refused"));
  const value = type === "refused" ? "" : await first(`SELECT ${product}`).catch(unless(/Overflow/, "overflow"));
  console.log(`${a.fields} ${b.fields} = ${type} ${value}`);
}
