// The C2PA soft binding of a file, as IEP-0020 defines it and iscc-sdk fills it.

import { encodeSeq, MAX_BITS, sumResult } from '../codes/index.js'
import { checkOptions } from '../common/arguments.js'
import { type Content, readContent } from './content.js'
import { featurelessWarning } from './featureless.js'
import { hashBytesOf } from './iscc.js'
import { metaResult } from './meta.js'
import type { FileCodeOptions } from './options.js'
import { kindOf, read } from './reading.js'
import { checkMediaSource, type Input, type MediaSource, type Stream } from './source.js'

declare const PACKAGE_VERSION: string

export const SOFT_BINDING_ALG = 'io.iscc.v0'

/**
 * The options of `softBinding`. They say only how the file is read. None shapes the units, because
 * everyone must get the same ones.
 */
export type SoftBindingOptions = Pick<
  FileCodeOptions,
  | 'encoding'
  | 'ffmpeg'
  | 'filename'
  | 'lenient'
  | 'maxBytes'
  | 'maxPixels'
  | 'maxXmlDepth'
  | 'password'
  | 'signal'
  | 'timeout'
>

/** An item for the `assertions` of a manifest definition, as the c2pa library takes it in JSON. */
export interface SoftBindingAssertion {
  /** The label that C2PA gives to soft bindings. */
  label: 'c2pa.soft-binding'
  /** Tells the c2pa library to list the assertion among those that the signer has created. */
  created: true
  /** The content of the assertion. */
  data: {
    /** The name of the ISCC algorithm in C2PA. */
    alg: 'io.iscc.v0'
    /** A single block, which covers the whole file. */
    blocks: {
      /** Empty, which means the whole file. */
      scope: Record<string, never>
      /** The bytes of the binding's value. */
      value: number[]
    }[]
    /** Information about the binding, which is not used for matching. */
    bindingMetadata: {
      /** A page that describes the algorithm. */
      informationalUrl: string
      /** The program that has computed the binding. */
      'io.iscc.generator': {
        /** The name of the program. */
        name: string
        /** The version of the program. */
        version: string
      }
    }
  }
}

/** The result of `softBinding`. */
export interface SoftBinding {
  /**
   * The file's Meta, Content, Data and Instance units, as far as it has them, with 256 bits each.
   */
  units: string[]
  /** The units packed by `encodeSeq`. To look a manifest up, send this in base64. */
  value: Buffer
  /** The assertion to pass to your C2PA signer. */
  assertion: SoftBindingAssertion
  /** Why the Content unit is missing, or what may have affected it, such as a guessed encoding. */
  warnings?: string[]
}

/**
 * Computes the C2PA soft binding of a file: a fingerprint by which a copy leads back to the file's
 * manifest after that has been stripped. It has a Meta unit only if the file itself has a title. A
 * featureless Image unit is left out.
 *
 * @example
 * const { value, assertion } = await softBinding('photo.jpg')
 * const manifest = { title: 'Quay', assertions: [assertion] }
 * const query = new URLSearchParams({ alg: assertion.data.alg, value: value.toString('base64') })
 */
export async function softBinding(
  source: MediaSource,
  options?: SoftBindingOptions,
): Promise<SoftBinding> {
  return bindInput(checkMediaSource(source), checkOptions(options))
}

/** A path may hold the stray bytes of a name that is not UTF-8. */
export async function bindInput(
  source: Input | Stream,
  options: SoftBindingOptions,
): Promise<SoftBinding> {
  // An object that was made for `codeIscc` may hold options that shape the units or only cost time.
  const standard = { ...options, trim: undefined, granular: false, views: false, thumbnail: false }
  return read(source, standard, async (reading) => {
    const content = await readContent(reading, await kindOf(reading), MAX_BITS)
    const { iscc, warnings } = usableContent(content)
    const { meta: _, ...described } = content.metadata
    const format = { bits: MAX_BITS, wide: false, addUnits: true }
    const units = [
      metaResult({}, described, undefined, MAX_BITS)?.iscc,
      iscc,
      ...(sumResult(await hashBytesOf(reading), format).units ?? []),
    ].filter((unit) => unit !== undefined)
    const value = encodeSeq(units)
    return { units, value, assertion: assertionOf(value), ...(warnings.length > 0 && { warnings }) }
  })
}

/** Like iscc-sdk, it keeps the featureless unit of a recording. */
function usableContent({
  iscc,
  lack,
  fields,
  warnings,
}: Content): Pick<Content, 'iscc' | 'warnings'> {
  if (!iscc) return { warnings: [...warnings, `${lack}, so the soft binding has no Content unit`] }
  const featureless = fields.mode === 'image' && featurelessWarning(iscc)
  if (!featureless) return { iscc, warnings }
  return {
    warnings: warnings.map((warning) =>
      warning === featureless ? `${warning}; the soft binding leaves this unit out` : warning,
    ),
  }
}

function assertionOf(value: Buffer): SoftBindingAssertion {
  return {
    label: 'c2pa.soft-binding',
    created: true,
    data: {
      alg: SOFT_BINDING_ALG,
      blocks: [{ scope: {}, value: [...value] }],
      bindingMetadata: {
        informationalUrl: 'https://ieps.iscc.codes/iep-0020/',
        'io.iscc.generator': { name: 'iscc-kit', version: PACKAGE_VERSION },
      },
    },
  }
}
