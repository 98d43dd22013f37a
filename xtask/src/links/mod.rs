//! `cargo xtask links`: every relative link must lead to a file, and to an anchor that it has.
//!
//! It reads the repository's Markdown files and the pages in `target/doc`. Links to other sites are not
//! followed.
//!
//! With `--no-deps`, cargo documents the crates in any order, and rustdoc can link only to those that
//! are already there. So a doc comment names an item of another crate as plain code, without a link.
//! The comments of a re-exported item are shown in both crates, and link only to what both have.

mod page;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use percent_encoding::percent_decode_str;
use walkdir::{DirEntry, WalkDir};

use crate::generated::workspace_root;
use page::Page;

/// These are rustdoc's own, and link to an index of crates that it does not write.
const RUSTDOC_PAGES: [&str; 2] = ["target/doc/help.html", "target/doc/settings.html"];

/// Pages by their canonical paths.
type Pages = BTreeMap<PathBuf, Page>;

pub(crate) fn run() -> Result<()> {
    check(&workspace_root())
}

fn check(root: &Path) -> Result<()> {
    let root = root.canonicalize()?;
    let mut pages = read(&root.join("target/doc"), "html", Page::from_html)
        .context("cannot read target/doc; run `cargo doc --workspace --no-deps`")?;
    pages.retain(|path, _| !RUSTDOC_PAGES.iter().any(|own| path.ends_with(own)));
    pages.extend(read(&root, "md", Page::from_markdown)?);

    let mut dead = Vec::new();
    for (path, page) in &pages {
        let name = path.strip_prefix(&root).unwrap_or(path).display();
        let links = page.links.iter().filter(|link| !is_external(link));
        dead.extend(
            links.filter(|link| !leads(path, link, &pages)).map(|link| format!("{name}: {link}")),
        );
    }
    dead.dedup();
    ensure!(dead.is_empty(), "these links are dead:\n{}", dead.join("\n"));
    eprintln!("links: ok in {} pages", pages.len());
    Ok(())
}

/// The pages below a folder that have an extension, of which there must be one. Hidden folders and
/// those of builds are not entered.
fn read(folder: &Path, extension: &str, parse: fn(&str) -> Page) -> Result<Pages> {
    let is_wanted = |entry: &DirEntry| {
        let name = entry.file_name().to_string_lossy();
        entry.depth() == 0 || !(name.starts_with('.') || name == "target")
    };
    let mut pages = Pages::new();
    for entry in WalkDir::new(folder).into_iter().filter_entry(is_wanted) {
        let path = entry?.into_path();
        if path.extension().is_some_and(|own| own == extension) {
            let text = fs::read_to_string(&path)
                .with_context(|| format!("cannot read {}", path.display()))?;
            pages.insert(path.canonicalize()?, parse(&text));
        }
    }
    ensure!(!pages.is_empty(), "there is no .{extension} file in {}", folder.display());
    Ok(pages)
}

fn is_external(link: &str) -> bool {
    ["https://", "http://", "mailto:"].iter().any(|scheme| link.starts_with(scheme))
}

/// The file that a link with no fragment names on the page at `from`, if it exists.
fn resolve(from: &Path, link: &str) -> Option<PathBuf> {
    let file = link.split_once('?').map_or(link, |(file, _)| file);
    if file.is_empty() {
        return Some(from.into());
    }
    from.with_file_name(&*percent_decode_str(file).decode_utf8_lossy()).canonicalize().ok()
}

/// Whether a relative link on the page at `from` leads anywhere.
fn leads(from: &Path, link: &str, pages: &Pages) -> bool {
    let (file, fragment) = link.split_once('#').unwrap_or((link, ""));
    let follow = |path: PathBuf| match pages.get(&path).and_then(|page| page.redirect.as_ref()) {
        Some(redirect) => resolve(&path, redirect),
        None => Some(path),
    };
    let Some(target) = resolve(from, file).and_then(follow) else { return false };
    let Some(page) = pages.get(&target).filter(|_| !fragment.is_empty()) else { return true };

    // As a browser does, try the fragment as it is written and then decoded.
    let has = |anchor: &str| page.anchors.contains(anchor);
    // rustdoc links to a range of source lines as `#12-34`, and each line has its number as an anchor.
    let is_line = |end: &str| end.parse::<u32>().is_ok() && has(end);
    has(fragment)
        || has(&percent_decode_str(fragment).decode_utf8_lossy())
        || fragment.split_once('-').is_some_and(|(first, last)| is_line(first) && is_line(last))
}

#[cfg(test)]
mod tests {
    use super::*;

    const MANUAL: (&str, &str) = ("docs/a b.md", "# Errors\n## Kou's `eta1`, again\n# Errors\n");
    const SOURCE: (&str, &str) = ("target/doc/src/lib.html", r#"<a id=1></a><a id="2"></a>"#);
    const MOVED: (&str, &str) =
        ("target/doc/moved.html", r#"<meta http-equiv="refresh" content="0;URL=src/lib.html">"#);

    /// The verdict on a repository of these files.
    fn verdict(files: &[(&str, &str)]) -> Result<(), String> {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        check(root.path()).map_err(|error| error.to_string())
    }

    #[test]
    fn live_links_pass_and_code_is_not_a_link() {
        let readme = "# Top\n[a](docs/a%20b.md#kous-eta1-again) [b](docs/a%20b.md#errors-1) [c](docs) \
                      [d](#top) [e](https://example.invalid/) `[f](gone.md)` $[g](x)$";
        let index = r#"<a href="moved.html?search=x#1-2"></a><script>"<a href='gone'>"</script>"#;
        let files =
            [MANUAL, SOURCE, MOVED, ("README.md", readme), ("target/doc/index.html", index)];
        assert_eq!(verdict(&files), Ok(()));
    }

    #[test]
    fn every_dead_file_and_anchor_is_named() {
        let readme =
            "[a](gone.md) ![b](gone.svg) [c](docs/a%20b.md#errors-2) <img src=\"gone.png\">";
        let index = r##"<a href="crate::Gone"></a><a href="moved.html#1-3"></a><a href="#gone">"##;
        let files =
            [MANUAL, SOURCE, MOVED, ("README.md", readme), ("target/doc/index.html", index)];
        let expected = [
            "these links are dead:",
            "README.md: gone.md",
            "README.md: gone.svg",
            "README.md: docs/a%20b.md#errors-2",
            "README.md: gone.png",
            "target/doc/index.html: crate::Gone",
            "target/doc/index.html: moved.html#1-3",
            "target/doc/index.html: #gone",
        ];
        assert_eq!(verdict(&files), Err(expected.join("\n")));
    }

    #[test]
    fn documentation_that_has_not_been_built_fails() {
        for files in [&[MANUAL][..], &[MANUAL, ("target/doc/.lock", "")]] {
            assert!(verdict(files).unwrap_err().contains("cargo doc"));
        }
    }
}
