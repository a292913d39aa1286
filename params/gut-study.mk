# A study from raw counts and a tree to its table of tests and its figure. Needs GNU Make.
#
#     make -f params/gut-study.mk
#
# After an edit of the parameter file or of any data file, what depends on it is made again.

SMACOF ?= smacof
OUT ?= results
PARAMS := $(dir $(lastword $(MAKEFILE_LIST)))gut-study.toml
FIT := $(OUT)/gut-study

.PHONY: all
.DELETE_ON_ERROR:
.PRECIOUS: $(FIT)/summary.json

all: $(FIT)/explain/summary.json $(FIT)/plot-map.pdf

$(FIT)/summary.json: $(PARAMS)
	$(SMACOF) run $< --out $(OUT) --quiet

# The tests are in permanova.csv, beside this summary.
$(FIT)/explain/summary.json: $(FIT)/summary.json
	$(SMACOF) explain $< --subject subject --formula "sex + antibiotic + diet * day" --quiet

$(FIT)/plot-map.pdf: $(FIT)/explain/summary.json
	$(SMACOF) plot $(FIT) --figure map --format pdf --size 89x89 --no-labels \
	    --color diet --shape antibiotic --outline ellipse

# The data files that the fit reads. If the parameter file has a fault, the fit reports it.
$(OUT)/.rules/gut-study.d: $(PARAMS)
	@mkdir -p $(@D)
	@$(SMACOF) deps $< --out $(OUT) > $@ 2> /dev/null

-include $(OUT)/.rules/gut-study.d
