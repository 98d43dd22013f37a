//! Bad input is named, and costs no more than it must.

use crate::{AT_THE_MONEY, BLACK_SCHOLES, TOLERANCE, feed, price_strikes, run};

#[test]
fn a_bad_cell_costs_only_its_row() {
    let cases = [
        ("spot", "0", "spot is '0': expected a finite number above 0"),
        ("spot", "NaN", "spot is 'NaN'"),
        ("strike", "-5", "strike is '-5': expected a finite number above 0"),
        ("strike", "1e999", "strike is '1e999'"),
        ("rate", "inf", "rate is 'inf'"),
        ("dividend", "#DIV/0!", "dividend is '#DIV/0!'"),
        ("maturity", "-1d", "maturity is '-1d': expected a finite time of 0 or more"),
        ("maturity", "2026-06-19", "maturity is '2026-06-19'"),
        ("contract", "cal", "did you mean call?"),
        ("model", "hestn v0=0.04", "did you mean heston?"),
        ("model", "black-scholes sigma=-1", "sigma = -1"),
        ("model", "nig alpha=15 beta=-5", "delta"),
        ("model", "variance-gamma sigma=0.2 nu=5 theta=0.5", "no finite forward"),
        ("model", "absent.json", "cannot read the saved fit"),
        ("method", "paper", "degree is missing"),
        ("exercise", "bermudan", "dates is missing"),
        ("dates", "2.5", "dates is '2.5': expected a whole number"),
        ("barrier", "80", "knock is missing"),
        ("knock", "down-out", "barrier is missing"),
        ("start", "2y", "start"),
    ];
    for (column, value, message) in cases {
        let done = price_strikes("--strike 100", format!("id,{column}\na,\nb,{value}\nc,\n"));
        let rows = done.rows(1);
        assert_eq!((rows[1].text(column), rows[1].text("price")), (value, ""));
        assert!(rows[1].text("status").contains(message), "{:?}", rows[1]);
        done.assert_says(&format!("line 3: {}", rows[1].text("status")));
        rows[0].assert_near("price", AT_THE_MONEY, TOLERANCE);
        rows[2].assert_near("price", AT_THE_MONEY, TOLERANCE);
    }
}

#[test]
fn a_damaged_line_costs_only_itself() {
    let cases = [
        ("100,\"unclosed".to_owned(), "never closed"),
        ("100,a,b".to_owned(), "3 cells and the header 2"),
        (format!("100,{}", "x".repeat(3 << 20)), "over the limit of 1048576 bytes"),
    ];
    for (line, message) in cases {
        let done = price_strikes("", format!("strike,id\r\n{line}\r\n100,\"next\"\r\n0,last\r\n"));
        let rows = done.rows(1);
        assert!(rows[0].text("status").contains(message), "{:?}", rows[0]);
        assert_eq!((rows.len(), rows[1].text("id"), rows[1].text("status")), (3, "next", "ok"));
        done.assert_says("line 4: strike is '0'");
    }
}

#[test]
fn bad_flags_stop_everything() {
    let cases = [
        ("--strike 90,-1", "--strike is '-1'"),
        ("--strike 90,,110", "empty item"),
        ("--strike 1:1e15:1", "limit of 1000000"),
        ("--strike 1:600000:1 --contract call,put", "1200000 rows"),
        ("--strike 100 --dividend two", "--dividend is 'two'"),
        ("--strike 100 --tol 0", "--tol"),
        ("--strike 100 --tol nan", "--tol"),
        ("--strike 100 --rel-tol -1", "--rel-tol"),
        ("--strike 100 --threads 0", "--threads"),
        ("--strike 100 --plot book.csv", "must end in .svg"),
        ("--strike 100 --plot absent/plot.svg", "no folder absent"),
        ("--strike 100 --exercise american --start 0.5", "cannot be combined"),
        ("--strik 100", "--strike"),
        ("", "or else --strike"),
        ("- --strike 90,100", "not a list"),
        ("absent.csv", "cannot read absent.csv"),
    ];
    for (flags, message) in cases {
        run(&format!("price {BLACK_SCHOLES} {flags}")).assert_refused(message);
    }
}

#[test]
fn work_past_a_limit_is_refused_in_its_row() {
    let book = "method,degree,harmonics,exercise,dates\npaper,999999999,8\npaper,8,999999999\n,,,bermudan,999999999\n";
    let rows = price_strikes("--strike 100", book).rows(1);
    for (row, field) in rows.iter().zip(["degree", "harmonics", "dates"]) {
        assert!(row.text("status").contains(field), "{row:?}");
    }
}

#[test]
fn early_exercise_under_a_model_with_no_step_is_refused() {
    let book = "strike,model\n100,schobel-zhu sigma0=0.2 kappa=2 theta=0.2 xi=0.1 rho=-0.5\n";
    let rows = price_strikes("--exercise american", book).rows(1);
    assert_eq!(rows[0].text("price"), "");
    assert!(rows[0].text("status").contains("Heston"), "{rows:?}");
}

#[test]
fn mistyped_and_repeated_columns_are_pointed_out() {
    price_strikes("", "Stirke\n100\n").assert_refused("did you mean 'Stirke' as strike?");
    price_strikes("", "strike,STRIKE\n90,100\n").assert_refused("columns 1 and 2 are both strike");
    feed("price -", "strike,maturity\n100,1\n").assert_refused("pass --model");
    let done = price_strikes("", "strike,dividnd\n100,0.02\n");
    assert_eq!(done.rows(0)[0].text("dividnd"), "0.02");
    done.assert_says("'dividnd' is not an input and has no effect; did you mean dividend?");
}

#[test]
fn valid_but_unlikely_inputs_are_priced_with_one_warning() {
    let done = price_strikes("", "strike,rate,dates\n100,5\n100,4\n100,,12\n");
    assert_eq!(done.rows(0).len(), 3);
    done.assert_says("line 2: rate 5 is read as 500%");
    done.assert_says("line 4: dates has no effect");
    assert_eq!(done.stderr.lines().count(), 2);
}

#[test]
fn many_bad_rows_do_not_flood_the_terminal() {
    let done = price_strikes("", format!("strike\n{}100\n", "-1\n".repeat(3000)));
    assert_eq!(done.rows(1).len(), 3001);
    assert_eq!(done.stderr.lines().count(), 21);
    done.assert_says("3000 of 3001 rows are not ok");
}

#[test]
fn a_flag_for_reading_a_file_is_pointed_out_if_there_is_none() {
    let done = run(&format!("price {BLACK_SCHOLES} --strike 100 --decimal comma"));
    done.rows(0)[0].assert_near("price", AT_THE_MONEY, TOLERANCE);
    done.assert_says("--decimal has no effect without a FILE");
}

#[test]
fn full_width_letters_are_read_as_the_usual_ones() {
    let rows = price_strikes("", "ｓｔｒｉｋｅ,contract\n100,ｃａｌｌ\n").rows(0);
    rows[0].assert_near("price", AT_THE_MONEY, TOLERANCE);
}
