//! The `console` examples of the manual, held to what the command prints.
//!
//! A line that starts with `$ legendre`, or with `$ cargo run … --`, is run in a scratch folder
//! that has this crate's `examples` where the workspace has them. It may be continued with `\` and
//! may end in `> FILE`. The lines below it are its output and messages as a terminal shows them;
//! `...` stands for any lines, and a command with none is only required to succeed.
//!
//! With `LEGENDRE_UPDATE_DOCS=1`, output that no longer matches is rewritten instead.

use std::fs;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::LEGENDRE;

const EXAMPLES: &str = "crates/legendre-cli/examples";
const ELISION: &str = "...";
/// Fitted parameters, the least steady figures, agree this well between processors.
const RELATIVE_SLACK: f64 = 1e-6;
/// Error bounds are partly rounding, which differs between processors by up to this factor.
const BOUND_FACTOR: f64 = 10.0;

#[test]
fn examples_print_what_the_manual_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").canonicalize().unwrap();
    let mut pages = vec![root.join("README.md"), root.join("crates/legendre-cli/README.md")];
    pages.extend(files_in(&root.join("docs")));
    pages.retain(|page| page.is_file() && page.extension().is_some_and(|end| end == "md"));

    let (mut count, mut faults) = (0, Vec::new());
    for page in pages {
        let scratch = tempfile::tempdir().unwrap();
        fs::create_dir_all(scratch.path().join(EXAMPLES)).unwrap();
        for file in files_in(&root.join(EXAMPLES)) {
            fs::copy(&file, scratch.path().join(file.strip_prefix(&root).unwrap())).unwrap();
        }
        let text = fs::read_to_string(&page).unwrap();
        let mut lines: Vec<_> = text.lines().map(String::from).collect();
        let mut stale = Vec::new();
        for example in examples(&lines) {
            count += 1;
            let expected = &lines[example.output.clone()];
            let (succeeded, printed) = run(example.words, expected, scratch.path());
            let holds =
                if expected.is_empty() { succeeded } else { agree(expected, &printed, None) };
            if !holds {
                stale.push((example.output, printed));
            }
        }
        if std::env::var_os("LEGENDRE_UPDATE_DOCS").is_some() && !stale.is_empty() {
            stale.drain(..).rev().for_each(|(output, printed)| drop(lines.splice(output, printed)));
            fs::write(&page, lines.join("\n") + "\n").unwrap();
        }
        faults.extend(stale.iter().map(|(output, printed)| {
            format!("{}:{} now prints\n{}", page.display(), output.start, printed.join("\n"))
        }));
    }
    assert!(count > 0, "the manual has no examples");
    assert!(faults.is_empty(), "{}\n\nLEGENDRE_UPDATE_DOCS=1 rewrites them", faults.join("\n\n"));
}

#[test]
fn the_comparison_forgives_rounding_and_nothing_else() {
    let agrees = |expected: &str, printed: &str| {
        let lines = |text: &str| text.lines().map(String::from).collect::<Vec<_>>();
        agree(&lines(expected), &lines(printed), None)
    };
    assert!(agrees("100  10.45058357  3e-10  ok", "100 10.4505836 1e-9 ok"));
    assert!(agrees("price,error\n1.5,2.5e-11", "price,error\n1.5000000001,4.1e-11"));
    assert!(agrees("a\n...\nd", "a\nb\nc\nd"));
    assert!(!agrees("price,error\n2.5e-11,0.1", "price,error\n4.1e-11,0.1"));
    assert!(!agrees("10.45058357", "10.45068357"));
    assert!(!agrees("104 quotes", "105 quotes"));
    assert!(!agrees("a", "a\nb"));
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect()
}

struct Example {
    /// What follows the name of the program.
    words: Vec<String>,
    /// The lines of the page that show its output.
    output: std::ops::Range<usize>,
}

fn examples(lines: &[String]) -> Vec<Example> {
    let mut found = Vec::new();
    let (mut at, mut in_console) = (0, false);
    while let Some(line) = lines.get(at) {
        at += 1;
        if line.starts_with("```") {
            in_console = line == "```console";
        }
        let Some(mut typed) = line.strip_prefix("$ ").filter(|_| in_console).map(String::from)
        else {
            continue;
        };
        while typed.ends_with('\\') {
            typed.pop();
            typed.push_str(&lines[at]);
            at += 1;
        }
        let length =
            lines[at..].iter().position(|line| line.starts_with("$ ") || line.starts_with("```"));
        let output = at..at + length.expect("the block is closed");
        let words = shlex::split(&typed).unwrap_or_default();
        let last_of_program = match &words[..] {
            [name, ..] if name == "legendre" => Some(0),
            [cargo, run, ..] if cargo == "cargo" && run == "run" => {
                words.iter().position(|word| word == "--")
            }
            _ => None,
        };
        found.extend(
            last_of_program.map(|last| Example { words: words[last + 1..].to_vec(), output }),
        );
    }
    found
}

/// Whether the command succeeded, and what a terminal would have shown.
fn run(mut words: Vec<String>, expected: &[String], folder: &Path) -> (bool, Vec<String>) {
    let (mut screen, terminal) = std::io::pipe().unwrap();
    let mut command = Command::new(LEGENDRE);
    command.current_dir(folder).stdin(Stdio::null()).stderr(terminal.try_clone().unwrap());
    if let Some(at) = words.iter().position(|word| word == ">") {
        command.stdout(fs::File::create(folder.join(&words[at + 1])).unwrap());
        words.truncate(at);
        drop(terminal);
    } else {
        command.stdout(terminal);
        // A pipe is not a terminal, so the table that a reader would see has to be asked for.
        let has_format = words.iter().any(|word| word.starts_with("--format"));
        if !has_format && !expected.is_empty() && !words[0].starts_with('-') {
            words.push("--format=table".into());
        }
    }
    let mut child = command.args(words).spawn().unwrap();
    drop(command);
    let mut printed = String::new();
    screen.read_to_string(&mut printed).unwrap();
    (child.wait().unwrap().success(), printed.lines().map(String::from).collect())
}

/// `error_column` is where a CSV header above these lines had `error`.
fn agree(expected: &[String], printed: &[String], error_column: Option<usize>) -> bool {
    match (expected, printed) {
        ([line, rest @ ..], _) if line.trim() == ELISION => {
            (0..=printed.len()).any(|skipped| agree(rest, &printed[skipped..], error_column))
        }
        ([line, rest @ ..], [actual, others @ ..]) => {
            let header = line.split(',').position(|name| name == "error");
            lines_agree(line, actual, error_column) && agree(rest, others, header.or(error_column))
        }
        _ => expected.is_empty() && printed.is_empty(),
    }
}

fn lines_agree(expected: &str, printed: &str, error_column: Option<usize>) -> bool {
    /// Each word or number, and how many commas come before it.
    fn tokens(line: &str) -> Vec<(usize, &str)> {
        let is_gap = |c: char| c.is_whitespace() || "\"':;=%(){}[]".contains(c);
        let cells = line.split(',').enumerate();
        let tokens =
            cells.flat_map(|(column, cell)| cell.split(is_gap).map(move |token| (column, token)));
        tokens.filter(|(_, token)| !token.is_empty()).collect()
    }
    let (expected, printed) = (tokens(expected), tokens(printed));
    expected.len() == printed.len()
        && expected.iter().zip(&printed).enumerate().all(|(at, (&(column, a), &(_, b)))| {
            let is_in_table = a.get(1..3) == Some("e-");
            let is_in_json = at > 0 && expected[at - 1].1 == "error";
            a == b || numbers_agree(a, b, is_in_table || is_in_json || error_column == Some(column))
        })
}

fn numbers_agree(a: &str, b: &str, is_bound: bool) -> bool {
    let (Ok(x), Ok(y)) = (a.parse::<f64>(), b.parse::<f64>()) else { return false };
    if is_bound {
        return x.max(y) <= BOUND_FACTOR * x.min(y);
    }
    // Rounding to the digits shown can tip either way. Whole numbers are counts, and exact.
    let last_place = |text: &str| {
        let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let decimals = mantissa.split_once('.')?.1.len() as i32;
        Some(10f64.powi(exponent.parse::<i32>().ok()? - decimals))
    };
    let rounding = last_place(a).zip(last_place(b)).map_or(0.0, |(a, b)| a.max(b));
    (x - y).abs() <= rounding + RELATIVE_SLACK * x.abs()
}
