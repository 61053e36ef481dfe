//! File names that Windows would not take as they are written.

use std::path::PathBuf;

/// On Windows, `scans/aux.pdf` would be a device and `scans/draft.` would lose its dot. Node takes both
/// for the files that they name, so this does too. A device that is named alone, as `NUL`, stays one.
pub fn literal(path: PathBuf) -> PathBuf {
    let name = path.file_name().and_then(|name| name.to_str());
    let Some(name) = name.filter(|name| cfg!(windows) && is_special(name)) else { return path };
    let folder = match path.parent().filter(|folder| !folder.as_os_str().is_empty()) {
        None if !name.contains('.') => return path,
        folder => folder.unwrap_or(".".as_ref()),
    };
    // The canonical form begins with `\\?\`, after which Windows interprets nothing.
    folder.canonicalize().map_or_else(|_| path.clone(), |folder| folder.join(name))
}

fn is_special(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or(name).trim_end().to_ascii_uppercase();
    let port = stem.strip_prefix("COM").or_else(|| stem.strip_prefix("LPT"));
    name.ends_with(['.', ' '])
        || ["AUX", "CON", "CONIN$", "CONOUT$", "NUL", "PRN"].contains(&&*stem)
        || port.is_some_and(|port| port.chars().count() == 1 && port.chars().all(char::is_numeric))
}

#[cfg(test)]
mod tests {
    use super::is_special;

    #[test]
    fn devices_and_trailing_dots_are_special() {
        for name in ["nul", "Aux.pdf", "con .tar.gz", "COM1.txt", "lpt²", "draft.", "draft "] {
            assert!(is_special(name), "{name}");
        }
        for name in ["null", "auxiliary.pdf", "a.con", "com", "COM10", "comb.txt", ".iscc-lock"] {
            assert!(!is_special(name), "{name}");
        }
    }
}
