package table

import (
	"encoding/hex"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/apache/arrow/go/v17/arrow/float16"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/schema"
	"golang.org/x/text/unicode/norm"
)

// integerText writes what a stored integer stands for, by the logical types of the Parquet format.
func integerText(logical schema.LogicalType, x int64, unsigned uint64) string {
	switch logical := logical.(type) {
	case *schema.IntLogicalType:
		if !logical.IsSigned() {
			return strconv.FormatUint(unsigned, 10)
		}
	case *schema.DecimalLogicalType:
		return decimalText(big.NewInt(x), logical.Scale())
	case schema.DateLogicalType:
		return time.Unix(0, 0).UTC().AddDate(0, 0, int(x)).Format(time.DateOnly)
	case *schema.TimeLogicalType:
		return sinceEpoch(x, logical.TimeUnit()).Format(time.TimeOnly)
	case *schema.TimestampLogicalType:
		return stampText(sinceEpoch(x, logical.TimeUnit()), logical.IsAdjustedToUTC())
	}
	return strconv.FormatInt(x, 10)
}

func sinceEpoch(x int64, unit schema.TimeUnitType) time.Time {
	switch unit {
	case schema.TimeUnitMillis:
		return time.UnixMilli(x).UTC()
	case schema.TimeUnitMicros:
		return time.UnixMicro(x).UTC()
	}
	return time.Unix(0, x).UTC()
}

// stampText writes an instant with its offset, and a wall time without one.
func stampText(at time.Time, instant bool) string {
	if instant {
		return at.UTC().Format(time.RFC3339)
	}
	return at.UTC().Format(time.DateTime)
}

// durationText writes a length of time as a clock would, whose hours go on past 24.
func durationText(seconds int64) string {
	if seconds < 0 && seconds != math.MinInt64 {
		return "-" + durationText(-seconds)
	}
	return fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60)
}

// floatText writes a whole number in full, since it may be an id.
func floatText(x float64, bits int) string {
	if x == math.Trunc(x) && math.Abs(x) < 1e21 {
		return strconv.FormatFloat(x, 'f', -1, bits)
	}
	return strconv.FormatFloat(x, 'g', -1, bits)
}

func kindOfColumn(column *schema.Column) cellKind {
	if _, isDecimal := column.LogicalType().(*schema.DecimalLogicalType); column.PhysicalType() == parquet.Types.ByteArray && !isDecimal {
		return textCell
	}
	return numberCell
}

func bytesText(logical schema.LogicalType, data []byte) string {
	switch logical := logical.(type) {
	case *schema.DecimalLogicalType:
		unscaled := new(big.Int).SetBytes(data)
		if len(data) > 0 && data[0] >= 0x80 { // two's complement
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(data))))
		}
		return decimalText(unscaled, logical.Scale())
	case schema.Float16LogicalType:
		return floatText(float64(float16.FromLEBytes(data).Float32()), 32)
	}
	if !utf8.Valid(data) {
		return hex.EncodeToString(data)
	}
	return norm.NFC.String(trim(string(data)))
}

func decimalText(unscaled *big.Int, scale int32) string {
	if scale == 0 {
		return unscaled.String()
	}
	x, _ := strconv.ParseFloat(unscaled.String()+"e"+strconv.Itoa(-int(scale)), 64) // out of range it is infinite, and refused
	return floatText(x, 64)
}
