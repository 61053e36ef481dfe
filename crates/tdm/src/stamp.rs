//! Reads a file's declaration, or changes it. A result is read back before it takes any file's place.

use std::fs::{self, File, Metadata};
use std::io::{self, BufReader, BufWriter, Cursor, Read, Seek, Write};
use std::path::Path;

use iscc_kit_files::{FileError, Replacement};
use iscc_kit_pdf::{Head, Input, Pdf, header_in};

use crate::epub::{Epub, Readable};
use crate::splice::has_stray_bytes;
use crate::{Change, Declaration, Error, xmp};

/// Of XMP, unless the file is larger still. A change holds about ten copies of it.
const MAX_XMP_BYTES: usize = 16 << 20;
const UNSEALED: &str =
    "the file was sealed, and this change breaks the seal; it must be sealed again";
const MENDED: &str = "the metadata was not well-formed XML, and has been repaired";
const REPLACED: &str = "the metadata was beyond repair, and has been replaced";

#[derive(Clone, Copy)]
pub enum Source<'a> {
    File(&'a Path),
    Bytes(&'a [u8]),
}

#[derive(Clone, Copy, Default)]
pub struct Options<'a> {
    pub password: &'a str,
    /// Without one, a file is changed in place, and bytes are returned.
    pub output: Option<&'a Path>,
    /// Replaces a file even if that breaks a signature that allows no changes.
    pub force: bool,
    /// Mends metadata that is broken. That of a PDF is replaced if it is beyond mending.
    pub repair: bool,
    /// Does all but write.
    pub dry_run: bool,
}

#[derive(Debug, Default)]
pub struct Outcome {
    pub is_changed: bool,
    pub warnings: Vec<&'static str>,
    pub bytes: Option<Vec<u8>>,
}

pub fn read(source: Source, password: &str) -> Result<Declaration, Error> {
    let opened = Opened::new(source)?;
    match Format::of(opened.head(), password, false)? {
        Format::Pdf(pdf) | Format::PdfWithoutMetadata(pdf) => xmp::read(pdf.xmp()),
        Format::Epub(mut epub) => epub.declaration(),
    }
}

/// An error names the repair if that would help.
pub fn stamp(source: Source, change: &Change, options: &Options) -> Result<Outcome, Error> {
    let mut result = stamp_once(source, change, options);
    let trial = Options { repair: true, force: true, dry_run: true, ..*options };
    if let Err(Error::Damaged(cause) | Error::Unsupported(cause)) = &mut result
        && !options.repair
        && let Ok(Outcome { warnings, .. }) = stamp_once(source, change, &trial)
    {
        if warnings.contains(&MENDED) {
            *cause += "; use --repair (the option repair) to fix it";
        } else if warnings.contains(&REPLACED) {
            *cause += "; use --repair (the option repair) to replace the metadata";
        }
    }
    result
}

fn stamp_once(source: Source, change: &Change, options: &Options) -> Result<Outcome, Error> {
    let opened = Opened::new(source)?;
    let is_own = |path: &Path, output: &Path| {
        fs::canonicalize(output)
            .is_ok_and(|output| fs::canonicalize(path).is_ok_and(|path| path == output))
    };
    let (target, is_in_place) = match (source, options.output) {
        (Source::File(path), output) if output.is_none_or(|output| is_own(path, output)) => {
            (Some(path), true)
        }
        (_, output) => (output, false),
    };
    let mut stamp = Stamp {
        opened: &opened,
        change,
        options,
        target,
        is_in_place,
        outcome: Outcome::default(),
        replacement: None,
    };
    match Format::of(opened.head(), options.password, options.repair)? {
        Format::Pdf(pdf) => stamp.pdf(&pdf, false)?,
        Format::PdfWithoutMetadata(pdf) => stamp.pdf(&pdf, true)?,
        Format::Epub(mut epub) => stamp.epub(&mut epub)?,
    }
    let Stamp { outcome, replacement, .. } = stamp;
    // FAT and most shares replace no file that is open.
    drop(opened);
    replacement.map_or(Ok(()), Replacement::commit)?;
    Ok(outcome)
}

enum Opened<'a> {
    File(&'a Path, File, Metadata),
    Bytes(&'a [u8]),
}

impl<'a> Opened<'a> {
    fn new(source: Source<'a>) -> Result<Self, Error> {
        let path = match source {
            Source::Bytes(bytes) => return Ok(Self::Bytes(bytes)),
            Source::File(path) => path,
        };
        // Opening a pipe could wait for ever.
        if !path.metadata().map_err(FileError::of("open", path))?.is_file() {
            return Err(Error::Unsupported("the input is not a regular file".into()));
        }
        let file = File::open(path).map_err(FileError::of("open", path))?;
        let metadata = file.metadata().map_err(Error::Read)?;
        Ok(Self::File(path, file, metadata))
    }

    fn head(&self) -> Head<'_> {
        match self {
            Self::File(_, file, metadata) => Head::File(file, metadata.len() as usize),
            Self::Bytes(bytes) => Head::Bytes(bytes),
        }
    }

    fn check_unchanged(&self) -> Result<(), Error> {
        let Self::File(path, _, before) = self else { return Ok(()) };
        iscc_kit_files::is_unchanged(path, before).then_some(()).ok_or(Error::Changed)
    }

    /// The system clones the file where it can.
    fn copy_to(&self, mut output: &File) -> io::Result<()> {
        match self.head() {
            Head::Bytes(bytes) => output.write_all(bytes),
            Head::File(mut file, size) => {
                file.rewind()?;
                io::copy(&mut file.take(size as u64), &mut output).map(drop)
            }
        }
    }
}

enum Format<'a> {
    Pdf(Box<Pdf<'a>>),
    /// Its stream of metadata cannot be read.
    PdfWithoutMetadata(Box<Pdf<'a>>),
    Epub(Epub<'a>),
}

impl<'a> Format<'a> {
    fn of(head: Head<'a>, password: &str, repairs: bool) -> Result<Self, Error> {
        let input = Input::new(head);
        if input.read(0, 4)?[..] == *b"PK\x03\x04" {
            return open_epub(head, repairs).map(Self::Epub);
        }
        match open_pdf(input, password) {
            Err(Error::Damaged(_)) if repairs => {
                let pdf =
                    Pdf::open_without_metadata(input, header_in(input)?.unwrap_or(0), password)?;
                Ok(Self::PdfWithoutMetadata(Box::new(pdf)))
            }
            opened => opened.map(|pdf| Self::Pdf(Box::new(pdf))),
        }
    }
}

fn open_pdf<'a>(input: Input<'a>, password: &str) -> Result<Pdf<'a>, Error> {
    let cause = if input.is_empty() {
        "the file is empty"
    } else {
        "the file is neither a PDF nor an EPUB"
    };
    let pdf =
        Pdf::open(input, header_in(input)?.ok_or(Error::Unsupported(cause.into()))?, password)?;
    if pdf.xmp().len() > MAX_XMP_BYTES.max(input.len()) {
        return Err(Error::TooLarge(format!(
            "the XMP metadata unpacks to more than the limit of {} MiB",
            MAX_XMP_BYTES >> 20
        )));
    }
    Ok(pdf)
}

fn open_epub(head: Head<'_>, repairs: bool) -> Result<Epub<'_>, Error> {
    Epub::open(
        match head {
            Head::File(file, _) => Box::new(BufReader::new(file)) as Box<dyn Readable>,
            Head::Bytes(bytes) => Box::new(Cursor::new(bytes)),
        },
        repairs,
    )
}

struct Stamp<'a> {
    opened: &'a Opened<'a>,
    change: &'a Change,
    options: &'a Options<'a>,
    /// `None` if bytes are returned.
    target: Option<&'a Path>,
    is_in_place: bool,
    outcome: Outcome,
    /// Whole and confirmed, and yet to be committed.
    replacement: Option<Replacement>,
}

impl Stamp<'_> {
    fn pdf(&mut self, pdf: &Pdf, is_unreadable: bool) -> Result<(), Error> {
        let repaired = match self.options.repair.then(|| xmp::repair(pdf.xmp())) {
            _ if is_unreadable => Some((xmp::EMPTY_PACKET.into(), REPLACED)),
            Some(Err(Error::Damaged(_) | Error::Unsupported(_))) => {
                Some((xmp::EMPTY_PACKET.into(), REPLACED))
            }
            Some(mended) => mended?.map(|packet| (packet, MENDED)),
            None => None,
        };
        let (repaired, repair_warning) = repaired.unzip();
        let patched = xmp::patch(repaired.as_deref().unwrap_or(pdf.xmp()), self.change)?;
        let Some(packet) = patched.or(repaired) else { return self.keep() };
        let is_locked = !pdf.is_certified && pdf.is_locked()?;
        if (pdf.is_certified || is_locked) && self.is_in_place && !self.options.force {
            return Err(if is_locked { Error::Locked } else { Error::Certified });
        }
        self.note_change(&[
            (repair_warning.is_some(), repair_warning.unwrap_or_default()),
            (
                is_locked,
                "a signature had locked the PDF against changes, and may now be shown as invalid",
            ),
            (
                pdf.is_certified,
                "the PDF was certified to allow no changes, and has lost that certification",
            ),
            (
                self.is_sealed(pdf.newest_section().map_or(0, |start| start.saturating_sub(1))),
                UNSEALED,
            ),
            (
                has_stray_bytes(&packet),
                "the metadata is not valid UTF-8, so other programs may not be able to read it; use --repair (the option repair) to fix it",
            ),
            (pdf.forbids_changes(), "the PDF's permissions forbid changes, but were ignored"),
            (pdf.is_linearized, "the PDF has lost fast web view (it is no longer linearized)"),
            (pdf.was_rebuilt(), "the PDF's cross-reference table was damaged, and has been rebuilt"),
        ])?;
        let Self { opened, options, change, .. } = *self;
        let head = opened.head();
        let tail = pdf.update(&packet)?;
        let confirm = |input: Input| {
            confirmed(open_pdf(input, options.password).and_then(|result| {
                Ok(result.is_update_of(pdf)
                    && result.xmp() == packet
                    && xmp::read(&packet)? == change.declaration)
            }))
        };

        match self.target {
            _ if self.options.dry_run => confirm(Input { head, tail: &tail }),
            Some(path) => self.replace(
                path,
                |mut file| opened.copy_to(file).and_then(|()| file.write_all(&tail)),
                |head| confirm(Input::new(head)),
            ),
            None => {
                let result = Input { head, tail: &tail };
                confirm(result)?;
                self.outcome.bytes = Some(result.read(0, usize::MAX)?.into_owned());
                Ok(())
            }
        }
    }

    /// Whether a sidecar stands beside it, or the checksum of an envelope ends at `end`.
    fn is_sealed(&self, end: usize) -> bool {
        let has_sidecar = match self.opened {
            Opened::File(path, ..) => {
                let mut name = path.as_os_str().to_owned();
                name.push(".seal");
                Path::new(&name).exists()
            }
            Opened::Bytes(_) => false,
        };
        let last = Input::new(self.opened.head()).read(end.saturating_sub(18), end.min(18));
        has_sidecar
            || matches!(last.as_deref(), Ok([b':', digits @ .., b';']) if digits.len() == 16 && digits.iter().all(u8::is_ascii_hexdigit))
    }

    fn epub(&mut self, epub: &mut Epub) -> Result<(), Error> {
        let wanted = &self.change.declaration;
        let patches = epub.patches(wanted)?;
        if patches.is_empty() {
            return self.keep();
        }
        let was_repaired = epub.was_repaired;
        self.note_change(&[
            (was_repaired, MENDED),
            (self.is_sealed(Input::new(self.opened.head()).len()), UNSEALED),
            (
                epub.is_signed(),
                "a signature that covers the EPUB's package document is no longer valid",
            ),
        ])?;
        let others = epub.other_entries(was_repaired)?;
        let confirm = |head: Head| {
            confirmed(open_epub(head, false).and_then(|mut result| {
                Ok(result.patches(wanted)?.is_empty()
                    && result.other_entries(was_repaired)? == others)
            }))
        };
        match self.target {
            _ if self.options.dry_run => Ok(()),
            Some(path) => {
                self.replace(path, |file| epub.write(&patches, BufWriter::new(file)), confirm)
            }
            None => {
                let mut bytes = Vec::new();
                epub.write(&patches, Cursor::new(&mut bytes)).map_err(unpackable)?;
                confirm(Head::Bytes(&bytes))?;
                self.outcome.bytes = Some(bytes);
                Ok(())
            }
        }
    }

    /// An output is written even if nothing changes.
    fn keep(&mut self) -> Result<(), Error> {
        match self.target {
            Some(path) if !self.is_in_place => {
                check_writable(path)?;
                if self.options.dry_run {
                    Ok(())
                } else {
                    let opened = self.opened;
                    self.replace(path, |file| opened.copy_to(file), |_| Ok(()))
                }
            }
            _ => Ok(()),
        }
    }

    fn note_change(&mut self, warnings: &[(bool, &'static str)]) -> Result<(), Error> {
        self.outcome.is_changed = true;
        self.outcome.warnings =
            warnings.iter().filter(|(applies, _)| *applies).map(|(_, text)| *text).collect();
        self.target.map_or(Ok(()), check_writable)
    }

    fn replace(
        &mut self,
        path: &Path,
        fill: impl FnOnce(&File) -> io::Result<()>,
        confirm: impl FnOnce(Head) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let replacement = Replacement::new(path)?;
        let file = &replacement.file;
        let size = fill(file)
            .and_then(|()| file.metadata())
            .map_err(|cause| match cause.raw_os_error() {
                Some(_) => FileError::of("write", path)(cause).into(),
                None => unpackable(cause),
            })?
            .len();
        self.opened.check_unchanged()?;
        confirm(Head::File(file, size as usize))?;
        self.replacement = Some(replacement);
        Ok(())
    }
}

fn unpackable(cause: io::Error) -> Error {
    Error::Damaged(format!("the EPUB's entries cannot be copied: {cause}"))
}

fn confirmed(check: Result<bool, Error>) -> Result<(), Error> {
    match check {
        Ok(true) => Ok(()),
        Err(error @ (Error::Read(_) | Error::Changed | Error::TooLarge(_))) => Err(error),
        _ => Err(Error::Unsupported(
            "the changed file failed the check when it was read back, so nothing was written"
                .into(),
        )),
    }
}

fn check_writable(path: &Path) -> Result<(), Error> {
    if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
        return Err(Error::Unsupported("the output is not a regular file".into()));
    }
    Ok(iscc_kit_files::check_writable(path)?)
}
