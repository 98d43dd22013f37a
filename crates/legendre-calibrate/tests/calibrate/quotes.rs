//! Quotes from prices and volatilities.

use legendre_calibrate::{Expiry, Quote, Side};

use crate::expiry;

#[test]
fn a_call_and_a_put_give_the_volatility_of_the_closed_form() {
    // Black-Scholes at S = K = 100, r = 5%, σ = 20%, T = 1.
    let expiry = Expiry::from_rates(1.0, 100.0, 0.05, 0.0).unwrap();
    for (side, price) in [(Side::Call, 10.450583572185565), (Side::Put, 5.573526022256971)] {
        let quote = Quote::from_bid_ask(expiry, side, 100.0, price - 0.1, price + 0.1).unwrap();
        assert!((quote.vol() - 0.2).abs() < 1e-13);
        assert_eq!(quote.side(), Side::Put);
        assert!((quote.price() - 5.573526022256971).abs() < 1e-12);
        assert!((quote.bid_ask().unwrap().1 - 5.673526022256971).abs() < 1e-12);
    }
}

#[test]
fn bad_inputs_are_named_with_their_range() {
    let flat = Expiry::new(1.0, 100.0, 1.0).unwrap();
    let refusals = [
        (Quote::from_vol(flat, 100.0, f64::NAN), "vol is NaN, but must be in (0, 50]"),
        (Quote::from_vol(flat, 100.0, 1e300), "vol is 1e300, but must be in (0, 50]"),
        (Quote::from_vol(flat, -1.0, 0.2), "strike is -1, but must be positive and finite"),
        (Quote::from_price(flat, Side::Call, 75.0, 20.0), "price is 20, but must be in (25, 100)"),
        (Quote::from_price(flat, Side::Put, 75.0, 80.0), "price is 80, but must be in (0, 75)"),
        (
            Quote::from_bid_ask(flat, Side::Put, 75.0, 2.0, 1.0),
            "ask is 1, but must be at least the bid, 2",
        ),
    ];
    for (quote, message) in refusals {
        assert_eq!(quote.unwrap_err().to_string(), message);
    }
    for (maturity, forward, discount) in
        [(0.0, 1.0, 1.0), (1e3, 1.0, 1.0), (1.0, 1e300, 1.0), (1.0, 1.0, 1e99)]
    {
        assert!(Expiry::new(maturity, forward, discount).is_err());
    }
    assert!(Quote::from_vol(expiry(25.0), 100.0, 2.1).is_err());
    assert!(Expiry::from_rates(1.0, 100.0, 1e4, 0.0).is_err());
    assert!(Quote::from_vol(expiry(1.0), 1e12, 0.2).is_err());
    assert!(Quote::from_vol(flat, 100.0, 0.2).unwrap().with_weight(-1.0).is_err());
}
