//! The example chain, laid out as each source lays out its downloads, gives the same quotes.

use super::{CHAIN, DIVIDEND, RATE, SPOT, Strike, assert_same_quotes, column, read, rewrite};

/// Rounding the prices to ticks moves a forward, and a volatility, by less than these shares.
const FORWARD_ROUNDING: f64 = 3e-4;
const VOL_ROUNDING: f64 = 2e-3;

#[track_caller]
fn assert_reads_as_the_example(flags: &str, chain: &str) {
    assert_same_quotes(&read(flags, chain).fit(), &read("--spot 5000", CHAIN).fit(), 1e-12);
}

fn occ(at: Strike, side: char) -> String {
    format!("XYZW{}{side}{:08}", &at.expiry.to_string().replace('-', "")[2..], at.strike * 1000)
}

#[test]
fn parity_finds_the_forwards_that_the_example_was_made_with() {
    let fit = read("", CHAIN).fit();
    let [t, forward, discount] = ["maturity", "forward", "discount"].map(|name| column(&fit, name));
    for i in 0..t.len() {
        assert!(
            (forward[i] / (SPOT * ((RATE - DIVIDEND) * t[i]).exp()) - 1.0).abs() < FORWARD_ROUNDING
        );
        assert!((discount[i] - (-RATE * t[i]).exp()).abs() < FORWARD_ROUNDING);
    }
    let dropped: u64 =
        fit["dropped"].as_object().unwrap().values().filter_map(|n| n.as_u64()).sum();
    assert_eq!(t.len() + dropped as usize, CHAIN.lines().count() - 1);
}

#[test]
fn cboe_with_strike_and_expiry_only_in_the_symbol() {
    let head = "XYZ (XYZ INDEX),5000.00,+7.24,\nJan 15 2026 @ 14:03 ET,\n\
                Calls,Last Sale,Net,Bid,Ask,Vol,Open Int,Puts,Last Sale,Net,Bid,Ask,Vol,Open Int,";
    let chain = rewrite(head, |at| {
        let (date, strike) = (at.expiry.to_string(), at.strike);
        let month: u8 = date[5..7].parse().unwrap();
        let leg = |first: u8, (bid, ask)| {
            let (year, day, code) = (&date[2..4], &date[8..], char::from(first + month - 1));
            format!(
                "{year} Any {strike}.00 (XYZ{year}{day}{code}{strike}-E),0.0,0.0,{bid},{ask},3,9,"
            )
        };
        leg(b'A', at.call) + &leg(b'M', at.put)
    });
    assert_reads_as_the_example("", &chain);
}

#[test]
fn cboe_with_repeated_names_also_after_pandas() {
    let titles = ",,,\nXYZ Index,Last: 5000.00,Change:  -19.02\n\
                  \"Date: January 15, 2026 at 6:01 PM EST\",Bid: 4990,Ask: 5010,Size: 1*1,Volume: 0";
    for again in ["Last Sale,Bid,Ask,IV", "Last Sale.1,Bid.1,Ask.1,IV.1"] {
        let head =
            format!("{titles}\nExpiration Date,Calls,Last Sale,Bid,Ask,IV,Strike,Puts,{again}");
        let chain = rewrite(&head, |at| {
            let [call, put] =
                at.sides().map(|(side, bid, ask)| format!("{},0,{bid},{ask},0.5", occ(at, side)));
            format!("{},{call},{}.00,{put}", at.expiry, at.strike)
        });
        assert_reads_as_the_example("", &chain);
    }
}

#[test]
fn optionmetrics_with_strikes_in_thousandths_or_not() {
    for (scale, spot) in [(1000, "--spot 5000"), (1, "--spot 5000"), (1000, ""), (1, "")] {
        let chain = rewrite("date,exdate,cp_flag,strike_price,best_bid,best_offer", |at| {
            let (expiry, strike) = (at.expiry.to_string().replace('-', ""), at.strike * scale);
            at.sides()
                .map(|(side, bid, ask)| format!("20260115,{expiry},{side},{strike},{bid},{ask}"))
                .join("\n")
        });
        assert_same_quotes(&read(spot, &chain).fit(), &read("", CHAIN).fit(), VOL_ROUNDING);
    }
}

#[test]
fn yfinance_with_calls_only_and_a_time_in_days() {
    let head = ",contractSymbol,lastTradeDate,strike,lastPrice,bid,ask,impliedVolatility,ticker,spotPrice,timetoMaturity";
    let chain = rewrite(head, |at| {
        let (symbol, strike, (bid, ask), days) = (occ(at, 'C'), at.strike, at.call, at.days());
        format!(
            "0,{symbol},2025-12-30 17:57:28+00:00,{strike}.0,1.0,{bid},{ask},1e-05,^XYZ,5000.0,{days}"
        )
    });
    read("", &chain).assert_refused("--date");
    let mut calls = read("", CHAIN).fit();
    calls["quotes"].as_array_mut().unwrap().retain(|quote| quote["contract"] == "call");
    for flags in ["--date 2026-01-15", "--time-unit days"] {
        let fit = read(&format!("{flags} --rate 4% --dividend 0.015"), &chain).fit();
        assert_same_quotes(&fit, &calls, VOL_ROUNDING);
    }
    read("--date 2026-01-15", &chain).assert_says("taking 0 for --rate and --dividend");
}

#[test]
fn nse_with_mirrored_puts_dashes_and_thousands_separators() {
    let head =
        "CALLS,,PUTS\n,OI,IV,LTP,BID PRICE,ASK PRICE,STRIKE PRICE,BID PRICE,ASK PRICE,LTP,IV,OI,";
    let chain = rewrite(head, |at| {
        let shown = |price: f64| if price == 0.0 { "-".into() } else { price.to_string() };
        let [call, put] = at.sides().map(|(_, bid, ask)| format!("{},{}", shown(bid), shown(ask)));
        let strike = format!("\"{},{:03}.00\"", at.strike / 1000, at.strike % 1000);
        let row = format!(",\"1,226\",53.8,-,{call},{strike},{put},-,61.2,-,\r");
        if at.days() == 365 { row } else { String::new() }
    });
    read("", &chain).assert_refused("--date YYYY-MM-DD and --expiry");
    read("--expiry 2027-01-15", &chain).assert_refused("--date");
    let mut last = read("", CHAIN).fit();
    last["quotes"].as_array_mut().unwrap().retain(|quote| quote["maturity"] == 1.0);
    assert_same_quotes(
        &read("--date 2026-01-15 --expiry 2027-01-15 --spot 5000", &chain).fit(),
        &last,
        1e-12,
    );
}

#[test]
fn sides_in_the_column_names() {
    for head in [
        "DTE,K,Call Bid,Call Ask,Put Bid,Put Ask",
        "[DTE],[STRIKE],[C_BID],[C_ASK],[P_BID],[P_ASK]",
        "T (days),strike,bid (call),ask (call),bid_put,ask_put",
    ] {
        let chain = rewrite(head, |at| {
            let [call, put] = at.sides().map(|(_, bid, ask)| format!("{bid},{ask}"));
            format!("{},{},{call},{put}", at.days(), at.strike)
        });
        assert_reads_as_the_example("--spot 5000", &chain);
    }
}

#[test]
fn single_prices_with_semicolons_and_decimal_commas() {
    let chain = rewrite("Maturity;Strike;Call;Put", |at| {
        let mid = |(_, bid, ask): (char, f64, f64)| {
            if bid > 0.0 { format!("{:.4}", (bid + ask) / 2.0) } else { String::new() }
        };
        format!("{}d;{};{}", at.days(), at.strike, at.sides().map(mid).join(";")).replace('.', ",")
    });
    let fit = read("--spot 5000", &chain).fit();
    let plain = chain.replace(',', ".").replace(';', ",");
    assert_same_quotes(&fit, &read("--spot 5000", &plain).fit(), 0.0);
    // Without spreads the parity regression has no weights, so the forwards differ slightly.
    assert_same_quotes(&fit, &read("", CHAIN).fit(), VOL_ROUNDING);
}

#[test]
fn volatilities_with_a_rate_for_each_row() {
    let fit =
        read("--spot 100", "days,strike,zero_rate,implied_vol\n73,90,0.05,0.3\n365,110,0.02,0.2")
            .fit();
    assert_eq!(column(&fit, "maturity"), [0.2, 1.0]);
    assert_eq!(column(&fit, "market_vol"), [0.3, 0.2]);
    assert!((column(&fit, "forward")[0] - 100.0 * 0.01f64.exp()).abs() < 1e-12);
    assert!((column(&fit, "discount")[1] - (-0.02f64).exp()).abs() < 1e-15);
}

#[test]
fn a_price_of_neither_side_is_not_a_quote() {
    let chain = "t,price,strike,call_iv,put_iv\n1,100,90,0.5,0.3\n1,100,110,0.2,0.5";
    assert_eq!(column(&read("--spot 100", chain).fit(), "market_vol"), [0.3, 0.2]);
}

#[test]
fn the_commands_own_csv_reads_back() {
    let quotes = crate::feed("calibrate - --model black-scholes --format csv", CHAIN).stdout;
    assert_reads_as_the_example("", &quotes);
}
