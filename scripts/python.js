import { join } from 'node:path'

import { CACHE, exclusively, readIfPresent, replaceFile, run } from './project.js'

const IS_WINDOWS = process.platform === 'win32'

/** Packages from PyPI, in an environment of their own in the cache. */
export class PythonTools {
  #name
  #requirements
  #stamp

  /**
   * @param {string} name
   * @param {string[]} requirements
   */
  constructor(name, requirements) {
    this.#name = name
    this.#requirements = requirements
    this.#stamp = join(CACHE, name, 'requirements.txt')
    this.programs = join(CACHE, name, IS_WINDOWS ? 'Scripts' : 'bin')
    this.python = join(this.programs, IS_WINDOWS ? 'python.exe' : 'python')
  }

  /** @returns {boolean} */
  isInstalled() {
    return readIfPresent(this.#stamp) === this.#requirements.join('\n')
  }

  /** @returns {Promise<void>} */
  install() {
    return exclusively(this.#name, () => {
      if (this.isInstalled()) return
      run(IS_WINDOWS ? 'python' : 'python3', ['-m', 'venv', '--clear', join(CACHE, this.#name)])
      run(this.python, [
        '-m',
        'pip',
        'install',
        '--quiet',
        '--disable-pip-version-check',
        ...this.#requirements,
      ])
      replaceFile(this.#stamp, this.#requirements.join('\n'))
    })
  }
}
