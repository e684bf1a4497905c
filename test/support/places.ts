/** Where a marker is to be found: `table.column` in any schema, a chat, or the log. Links may keep a title's words. */
export async function placesOf(world, marker) {
  const holds = (value) => new RegExp(marker, "i").test(JSON.stringify(value).replace(/\/comments\/\w+\/\w+/g, ""));
  const tables = await world.rows(`select format('%I.%I', schemaname, tablename) as name, tablename from pg_tables
    where schemaname not in ('pg_catalog', 'information_schema')`);
  const places = new Set();
  for (const { name, tablename } of tables) {
    for (const { whole } of await world.rows(`select to_jsonb(t) as whole from ${name} t where t::text ~* $1`, [
      marker,
    ])) {
      for (const [column, value] of Object.entries(whole)) if (holds(value)) places.add(`${tablename}.${column}`);
    }
  }
  for (const place of ["discord", "slack"]) if (holds(world[place].messages())) places.add(place);
  if (holds(world.logs)) places.add("log");
  return [...places].sort();
}
