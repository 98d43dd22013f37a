//! Maintenance commands for the workspace.

fn main() {}
