# Each target runs the task of the same name in deno.json, on the Deno that package.json pins.
TASKS := example test e2e quick check build bench coverage
PIN := $(shell grep -o 'deno@[0-9.]*' package.json)
DENO_HOME := .deno/node_modules/deno

export DENO_NO_UPDATE_CHECK := 1
export PATH := $(CURDIR)/$(DENO_HOME):$(PATH)

.PHONY: $(TASKS)
$(TASKS): .deno/$(PIN)
	@$(DENO_HOME)/deno task --quiet $@

# The launcher's first run puts the binary in place, so no install script has to be trusted.
.deno/$(PIN):
	rm -rf .deno
	npm install --prefix .deno --no-save --ignore-scripts --no-audit --no-fund $(PIN)
	node $(DENO_HOME)/bin.cjs --version
	@touch $@
