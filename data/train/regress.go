package main

import (
	"math"

	"github.com/ensscan/ensscan/internal/match/brand"
	"github.com/ensscan/ensscan/internal/model"
)

// terms are the signs, and a constant.
const terms = len(brand.Signs{}) + 1

type vector [terms]float64

// regress fits a logistic regression by Newton's method. It returns each sign's weight in sixteenths, scaled so that
// the odds keep theirs. The rounding hides the last digits, in which platforms may differ.
func regress(examples []example) (corrections brand.Signs) {
	const rounds, ridge = 20, 1.0
	var weights vector
	for range rounds {
		var slope vector
		var curvature [terms]vector
		for i := range terms {
			slope[i], curvature[i][i] = -ridge*weights[i], ridge
		}
		for i := range examples {
			examples[i].addTo(&slope, &curvature, &weights)
		}
		for i, step := range solve(curvature, slope) {
			weights[i] += step
		}
	}
	for i := range corrections {
		corrections[i] = model.Bits(math.Round(weights[i] / weights[brand.Odds] * float64(model.Bit)))
	}
	return corrections
}

func (e *example) addTo(slope *vector, curvature *[terms]vector, weights *vector) {
	x := vector{terms - 1: 1}
	for i, sign := range e.signs {
		x[i] = float64(sign) / float64(model.Bit)
	}
	sum := 0.0
	for i := range x {
		sum += x[i] * weights[i]
	}
	chance := 1 / (1 + math.Exp(-sum))
	miss := -chance
	if e.isImitation {
		miss++
	}
	for i := range x {
		slope[i] += miss * x[i]
		for j := range x {
			curvature[i][j] += chance * (1 - chance) * x[i] * x[j]
		}
	}
}

// solve returns the x for which a·x = b. The matrix is positive definite, so it needs no pivoting.
func solve(a [terms]vector, b vector) vector {
	for i := range terms {
		for row := range terms {
			if row == i {
				continue
			}
			factor := a[row][i] / a[i][i]
			for column := range terms {
				a[row][column] -= factor * a[i][column]
			}
			b[row] -= factor * b[i]
		}
	}
	for i := range b {
		b[i] /= a[i][i]
	}
	return b
}
