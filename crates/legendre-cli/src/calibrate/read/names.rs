//! What the columns of a chain can hold, and the names they go by.

use legendre_calibrate::Side;

use crate::input::header::same_word;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Field {
    Symbol,
    Strike,
    Side,
    Bid,
    Ask,
    Price,
    BidVol,
    AskVol,
    Vol,
    Date,
    Expiry,
    Days,
    Years,
    /// A time to expiry whose name does not give its unit.
    Time,
    Spot,
    Forward,
    Discount,
    Rate,
    Dividend,
    Underlying,
    Style,
}

impl Field {
    /// Whether it says what one option is worth.
    pub(super) fn is_premium(self) -> bool {
        self.is_price() || matches!(self, Self::BidVol | Self::AskVol | Self::Vol)
    }

    pub(super) fn is_price(self) -> bool {
        matches!(self, Self::Bid | Self::Ask | Self::Price)
    }
}

/// Each field's names as `header::key` writes them. Of two columns for one field, the one named
/// earlier here is used.
const NAMES: &[(Field, &str)] = &[
    (Field::Symbol, "contractsymbol optionsymbol contractname contractid occsymbol"),
    (Field::Strike, "strike strikeprice strikepr strikes exerciseprice k"),
    (
        Field::Side,
        "cpflag optiontype optiontyp opttype callput putcall callorput right cp pc type contract \
         contracttype option kind side flag",
    ),
    (Field::Bid, "bid bestbid bidprice bidpx bideod"),
    (Field::Ask, "ask offer bestask bestoffer askprice offerprice askpx askeod"),
    (
        Field::Price,
        "mid midprice midpoint optionprice marketprice premium mark markprice price settle \
         settlement settleprice settlementprice settlepr close closeprice last lastprice lastsale ltp",
    ),
    (Field::BidVol, "bidiv bidvol ivbid volbid bidimpliedvol bidvolatility"),
    (Field::AskVol, "askiv askvol ivask volask askimpliedvol askvolatility"),
    (
        Field::Vol,
        "marketvol marketiv midiv midvol markiv impliedvol impliedvolatility implvolatility implvol \
         impvol ivol iv blackvol volatility sigma vol",
    ),
    (
        Field::Date,
        "quotedate valuationdate pricingdate asofdate asof datadate date tradedate quotedatetime \
         quotetime timestamp",
    ),
    (
        Field::Expiry,
        "expiry expiration expirydate expirationdate exdate expdate expiredate expirydt \
         maturitydate expires exp",
    ),
    (
        Field::Days,
        "days dte dtm daystoexpiry daystoexpiration daystomaturity maturitydays expirydays \
         tenordays ttmdays tdays",
    ),
    (
        Field::Years,
        "years yearstoexpiry yearstoexpiration yearstomaturity maturityyears expiryyears \
         tenoryears ttmyears tyears yearfraction",
    ),
    (Field::Time, "maturity timetomaturity timetoexpiry timetoexpiration ttm tte tenor term tau t"),
    (
        Field::Spot,
        "spot spotprice underlyingprice underlyinglast underlyingvalue underlyingclose \
         activeunderlyingprice stockprice indexlevel underlying s0 s",
    ),
    (Field::Forward, "forward forwardprice fwd f"),
    (Field::Discount, "discount discountfactor df"),
    (Field::Rate, "rate zerorate interestrate riskfreerate riskfree rf r"),
    (Field::Dividend, "dividend dividendyield divyield dividendrate div q"),
    (Field::Underlying, "underlyingsymbol ticker actsymbol symbol root secid"),
    (Field::Style, "exercisestyle exercise style"),
];

const SIDES: [(Side, &[&str]); 2] =
    [(Side::Call, &["calls", "call", "ce", "c"]), (Side::Put, &["puts", "put", "pe", "p"])];

/// What a column's name says.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Name {
    pub(super) field: Field,
    /// The side that it is for, as in `call_bid` or `IV put`.
    pub(super) side: Option<Side>,
    /// Its place among the field's names.
    pub(super) rank: usize,
}

impl Name {
    /// The meaning of a `header::key`. A final 1 is how pandas tells a repeated name from the
    /// first.
    pub(super) fn of(key: &str) -> Option<Self> {
        let key = key.strip_suffix('1').unwrap_or(key);
        Self::plain(key).or_else(|| Self::sided(key))
    }

    fn plain(key: &str) -> Option<Self> {
        NAMES.iter().find_map(|&(field, names)| {
            let rank = names.split_whitespace().position(|name| name == key)?;
            Some(Self { field, side: None, rank })
        })
    }

    /// A side and the name of a price or volatility, in either order; `call` alone is a price.
    fn sided(key: &str) -> Option<Self> {
        let mut words =
            SIDES.iter().flat_map(|&(side, words)| words.iter().map(move |w| (side, *w)));
        words.find_map(|(side, word)| {
            let rest = key.strip_prefix(word).or(key.strip_suffix(word))?;
            let name = Self::plain(if rest.is_empty() { "price" } else { rest })?;
            name.field.is_premium().then_some(Self { side: Some(side), ..name })
        })
    }
}

/// The side that a word such as `Call`, `P` or `CE` stands for.
pub(super) fn side(text: &str) -> Option<Side> {
    SIDES.iter().find(|(_, words)| words.iter().any(|word| same_word(word, text))).map(|s| s.0)
}
