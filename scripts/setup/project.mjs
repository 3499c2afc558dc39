import { spawnSync } from 'node:child_process'
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { ensurePrograms } from './programs.mjs'

export const root = fileURLToPath(new URL('../..', import.meta.url))

/** Runs a step in the project's folder, and ends this process if it fails. */
export function run(program, args, options = {}) {
  const { status } = spawnSync(program, args, { cwd: root, stdio: 'inherit', ...options })
  if (status !== 0) process.exit(status ?? 1)
}

/** The files under a folder of the project whose names end so, as paths from the project's folder. */
export function filesUnder(folder, ending) {
  if (!existsSync(join(root, folder))) return []
  const names = readdirSync(join(root, folder), { recursive: true })
  return names
    .filter((name) => name.endsWith(ending))
    .map((name) => join(folder, name))
    .sort()
}

export function installPackages() {
  const stamp = join(root, 'node_modules', '.installed-lock')
  const lock = createHash('sha256')
    .update(readFileSync(join(root, 'package-lock.json')))
    .digest('hex')
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === lock) return
  console.error('Installing packages')
  // No package needs its install script, and the project's own would build before it is time.
  const args = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error']
  run('npm', args, { shell: process.platform === 'win32' })
  writeFileSync(stamp, lock)
}

/** Installs what is missing, then builds. */
export function setUp(programs, buildArgs = []) {
  try {
    ensurePrograms(programs)
  } catch (error) {
    console.error(error.message)
    process.exit(1)
  }
  installPackages()
  run(process.execPath, ['scripts/build.mjs', ...buildArgs])
}
