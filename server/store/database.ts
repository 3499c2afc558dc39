import { randomBytes } from 'node:crypto'
import { mkdirSync } from 'node:fs'
import { join } from 'node:path'
import Sqlite from 'libsql'
import { InputError, messageOf } from '../../lib/errors.ts'
import { flushFile } from './files.ts'
import { migrations } from './migrations.ts'

/** Only these: the driver ends the process when it is handed a boolean. */
type Value = string | number | null

/** The system drops SQLite's lock however the process ends, so it can never go stale. */
function lockFolder(data: string): Sqlite.Database {
  const lock = new Sqlite(join(data, 'server.lock'))
  try {
    lock.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE')
  } catch (error) {
    lock.close()
    if (!messageOf(error).includes('locked')) throw error
    throw new InputError(`Another server is using the data folder "${data}"`)
  }
  return lock
}

/** The server's one SQLite file. Workers never open it. */
export class Database {
  private readonly file: string
  private readonly lock: Sqlite.Database
  private readonly sqlite: Sqlite.Database
  private readonly statements = new Map<string, Sqlite.Statement<[Value[]]>>()
  private lastStamp = 0
  private flushing: Promise<unknown> = Promise.resolve()
  private nextFlush: Promise<void> | undefined

  constructor(data: string) {
    mkdirSync(data, { recursive: true, mode: 0o700 })
    this.file = join(data, 'media-masher.db')
    this.lock = lockFolder(data)
    try {
      this.sqlite = new Sqlite(this.file)
      this.sqlite.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA busy_timeout = 2000')
      this.migrate()
    } catch (error) {
      this.lock.close()
      throw new Error(`The database "${this.file}" cannot be used: ${messageOf(error)}`, { cause: error })
    }
  }

  private migrate(): void {
    const version = this.get<{ user_version: number }>('PRAGMA user_version')?.user_version ?? 0
    if (version > migrations.length)
      throw new Error(`it has version ${version}, and this release reads up to version ${migrations.length}`)
    for (const [index, sql] of migrations.entries())
      if (index >= version)
        this.transaction(() => this.sqlite.exec(`${sql}; PRAGMA user_version = ${index + 1}`))
  }

  private statement(sql: string): Sqlite.Statement<[Value[]]> {
    if (!this.sqlite.open) throw new Error('The database is closed')
    let statement = this.statements.get(sql)
    if (!statement) this.statements.set(sql, (statement = this.sqlite.prepare<[Value[]]>(sql)))
    return statement
  }

  all<Row>(sql: string, ...values: Value[]): Row[] {
    return this.statement(sql).all(values) as Row[]
  }

  get<Row>(sql: string, ...values: Value[]): Row | undefined {
    return this.all<Row>(sql, ...values)[0]
  }

  /** Returns the number of rows changed. */
  run(sql: string, ...values: Value[]): number {
    return this.statement(sql).run(values).changes
  }

  transaction<Result>(work: () => Result): Result {
    this.sqlite.exec('BEGIN IMMEDIATE')
    try {
      const result = work()
      this.sqlite.exec('COMMIT')
      return result
    } catch (error) {
      // After a full disk SQLite has rolled back already.
      if (this.sqlite.inTransaction) this.sqlite.exec('ROLLBACK')
      throw error
    }
  }

  /**
   * Resolves when every commit so far would survive a power cut. `synchronous = FULL` would do the same, but by
   * stalling every request for each save; here concurrent saves share one flush, off the main thread.
   */
  durable(): Promise<void> {
    this.nextFlush ??= this.flushing.then(() => {
      this.nextFlush = undefined
      const flush = flushFile(`${this.file}-wal`)
      this.flushing = flush.catch(() => undefined)
      return flush
    })
    return this.nextFlush
  }

  /** The time, but never the same twice, so that "latest" has one answer. */
  stamp(): number {
    return (this.lastStamp = Math.max(Date.now(), this.lastStamp + 1))
  }

  /** A random value that is made once and kept. */
  secret(name: string): string {
    const kept = this.get<{ value: string }>('SELECT value FROM secrets WHERE name = ?', name)?.value
    if (kept) return kept
    const value = randomBytes(32).toString('hex')
    this.run('INSERT INTO secrets VALUES (?, ?)', name, value)
    return value
  }

  close(): void {
    try {
      // The driver keeps the file open until its statements are collected, so SQLite would not do this itself.
      this.sqlite.exec('PRAGMA wal_checkpoint(TRUNCATE)')
    } finally {
      this.sqlite.close()
      this.lock.close()
    }
  }
}
