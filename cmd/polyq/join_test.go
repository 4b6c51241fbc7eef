package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestJoinNearest(t *testing.T) {
	smallFiles(t)
	for flags, want := range map[string]string{
		"right.csv --nearest --pairs":                            "left,right,distance\n0,0,0\n1,0,1\n2,0,0\n",
		"right.csv --nearest -k 2 --count":                       "6\n",
		"right.csv --nearest -k 2 --distance 1 --pairs":          "left,right,distance\n0,0,0\n0,1,0\n1,0,1\n2,0,0\n2,1,1\n",
		"right.csv --nearest --where height>100 --pairs":         "left,right,distance\n0,1,0\n1,1,7.0710678118654755\n2,1,1\n",
		"left.csv --nearest --skip-self --pairs":                 "left,right,distance\n0,2,0\n1,2,4\n2,0,0\n",
		"right.csv --nearest --distance 0.5 --how left --pairs ": "left,right,distance\n0,0,0\n1,,\n2,0,0\n",
	} {
		assert.Equal(t, want, succeed(t, strings.Fields("join left.csv "+flags)...).stdout, flags)
	}
	for _, flags := range []string{"--nearest -k 0", "--nearest -k -1", "-k 2", "--skip-self", "--nearest --largest", "--nearest --predicate within"} {
		assert.Equal(t, exitUsage, execute(t, "", strings.Fields("join absent.csv absent.csv "+flags)...).status, flags)
	}
}
