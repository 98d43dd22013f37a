//! Being a good citizen of the shell.

use std::io::Read;

use crate::{BLACK_SCHOLES, command, run};

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let long = [
        format!("price {BLACK_SCHOLES} --strike 50:150:0.01"),
        "density --model 'black-scholes sigma=0.2' --maturity 1 --points 10000".into(),
    ];
    for line in long {
        let mut child = command(&line).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0; 1]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{line}");
    }
    for line in ["models", "models --format table", "completions zsh", "--help"] {
        let (_, unread) = std::io::pipe().unwrap();
        let output = command(line).stdout(unread).output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]), "{line}");
    }
}

#[test]
fn every_help_has_examples() {
    for line in ["--help", "price --help", "density --help", "models --help", "completions --help"]
    {
        let done = run(line);
        assert_eq!(done.code, 0);
        assert!(done.stdout.contains("Example"), "{line}");
    }
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        assert!(run(&format!("completions {shell}")).stdout.contains("implied-vol"), "{shell}");
    }
}
