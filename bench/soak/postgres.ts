import { rm, symlink } from "node:fs/promises";
import { join } from "node:path";
import pg from "pg";
import { type EmbeddedPostgres, startEmbeddedPostgres } from "../../src/store/db/embedded-postgres.ts";

/** Nobody asks for it. It is in the address so that the logs can be searched for it. */
export const DATABASE_PASSWORD = "soak-database-password-w5t8";

const BUSY = `
  select from pgboss.job where policy <> 'short' and state < 'completed' and start_after < now() + interval '30 minutes'
  union all select from subreddits where not backfilled`;

const BEHIND = `
  select from pgboss.job where name = 'check' and state = 'created' and start_after < now() - interval '30 seconds'
  union all select from subreddits where comments_read_at < now() - interval '45 seconds' limit 1`;

/** A Postgres of the run's own, whose address outlasts a restart. */
export class Postgres {
  readonly url: string;
  readonly #folder: string;
  readonly #socketLink: string;
  #server: EmbeddedPostgres | undefined;

  constructor(folder: string) {
    this.#folder = folder;
    this.#socketLink = join(folder, "socket");
    this.url = `postgresql://modroom:${DATABASE_PASSWORD}@localhost:5432/postgres?host=${encodeURIComponent(this.#socketLink)}&sslmode=disable`;
  }

  async start(): Promise<void> {
    this.#server = await startEmbeddedPostgres(join(this.#folder, "data"));
    await rm(this.#socketLink, { force: true });
    await symlink(new URL(this.#server.url).searchParams.get("host") ?? "", this.#socketLink);
  }

  async stop(): Promise<void> {
    await this.#server?.stop();
  }

  /** When one of its processes dies, Postgres ends all the others and recovers from its log. */
  crash(): Promise<void> {
    return this.#connected(async (client) => {
      const { rows } = await client.query("select pg_backend_pid() as pid");
      process.kill(rows[0].pid, "SIGKILL");
    });
  }

  async unscoredAmong(commentIds: string[]): Promise<string[]> {
    const query = `select unnest($1::text[]) as id except select item_id from measurements where check_name = 'score'`;
    return this.#connected(async (client) => (await client.query(query, [commentIds])).rows.map(({ id }) => id));
  }

  storedAmong(itemIds: string[]): Promise<number> {
    const query = "select from items where id = any($1)";
    return this.#connected(async (client) => (await client.query(query, [itemIds])).rows.length);
  }

  /** This and `isBehind` only tell the run when to go on. Nothing is judged by them. */
  isIdle(): Promise<boolean> {
    return this.#connected(async (client) => (await client.query(BUSY)).rowCount === 0).catch(() => false);
  }

  isBehind(): Promise<boolean> {
    return this.#connected(async (client) => (await client.query(BEHIND)).rowCount !== 0).catch(() => false);
  }

  async #connected<T>(use: (client: pg.Client) => Promise<T>): Promise<T> {
    const client = new pg.Client(this.url).on("error", () => {});
    await client.connect();
    return use(client).finally(() => client.end());
  }
}
