package polyq_test

import (
	"context"
	"log"
	"os"
	"strings"

	"github.com/polyq/polyq"
)

func ExampleJoinOn() {
	counties := polyq.FromReader(strings.NewReader("WKT,fips\nPOINT (1 1),01001\nPOINT (2 2),01003\n"))
	census := polyq.FromReader(strings.NewReader("code,people\n1003,600\n9999,7\n"))

	joined := polyq.JoinOn(counties, census, "fips=code", polyq.KeepUnmatched(), polyq.Select("fips", "people"))
	if err := joined.Encode(context.Background(), os.Stdout, polyq.As("csv")); err != nil {
		log.Fatal(err)
	}
	// Output:
	// WKT,left_id,right_id,fips,people
	// "POINT (1 1)",0,,01001,
	// "POINT (2 2)",1,0,01003,600
}

func ExampleAppend() {
	north := polyq.FromReader(strings.NewReader("well,depth\nA,12\n"))
	south := polyq.FromReader(strings.NewReader("depth,well,dry\n7.5,B,true\n"))

	if err := polyq.Append([]*polyq.Layer{north, south}).Encode(context.Background(), os.Stdout, polyq.As("csv")); err != nil {
		log.Fatal(err)
	}
	// Output:
	// well,depth,dry
	// A,12.0,
	// B,7.5,true
}

func ExampleOnlyMatched() {
	shops := polyq.FromReader(strings.NewReader("x,y,chain\n0,0,a\n0,10,a\n0,50,b\n"))

	rivalled := polyq.Join(shops, shops, polyq.DWithin, polyq.Distance(45), polyq.Where("chain_left <> chain_right"), polyq.OnlyMatched())
	if err := rivalled.Encode(context.Background(), os.Stdout, polyq.As("csv"), polyq.NoGeometry()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// left_id,x,y,chain
	// 1,0,10,a
	// 2,0,50,b
}

func ExampleOnlyUnmatched() {
	shops := polyq.FromReader(strings.NewReader("x,y,chain\n0,0,a\n0,10,a\n0,50,b\n"))

	lonely := polyq.Join(shops, shops, polyq.DWithin, polyq.Distance(20), polyq.SkipSelf(), polyq.OnlyUnmatched())
	if err := lonely.Encode(context.Background(), os.Stdout, polyq.As("csv"), polyq.NoGeometry()); err != nil {
		log.Fatal(err)
	}
	// Output:
	// left_id,x,y,chain
	// 2,0,50,b
}
