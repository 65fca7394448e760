# Completion of rvgen for bash. `rvgen completions bash` generates this file.

# Adds to the caller's `found` the words listed under each key.
_rvgen_add() {
    local key
    for key; do
        case $key in
            words/) found+=' sample table spec process pick shuffle mvn mvt mvn-mix wishart sphere dirichlet multinomial hist scatter summary check fit lcg bits engine-test list info compare completions' ;;
            words/process) found+=' markov ctmc poisson renewal queue arma ear arp arta brownian gbm ou walk' ;;
            flags/) found+=' --help --version' ;;
            laws) found+=' uniform exp normal halfnormal lognormal gamma erlang beta chisq t f cauchy laplace triangular power weibull pareto frechet loglogistic invgamma logistic gumbel landau gev gpd skewnormal exppow stable rayleigh invgauss vonmises pert loguniform bernoulli binomial geometric negbinomial poisson hypergeometric randint zipf logarithmic betabinomial categorical empirical' ;;
            flags/sample) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --proposal --bound --uniforms --show-u --now'; _rvgen_add common ;;
            words/sample) found+=' custom dice coin row uuid position first_name last_name full_name company job street_address phone url ipv6 country word sentence paragraph title product currency country_code language timezone color domain file_name user_agent ipv4 username email now today'; _rvgen_add laws ;;
            flags/table) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --input --spec --like --keep --mask --hide --corr --copula --df --nearest --joint --now --scale --paths --last --where'; _rvgen_add common ;;
            words/table|words/spec|words/pick|words/shuffle|words/hist|words/scatter|words/summary|words/compare/files|after/check|words/fit|words/engine-test|value/--output|value/-o|value/--plot|value/--uniforms|value/--input|value/--spec|value/--like|value/--corr|value/--rest|value/mvn/--sigma|value/mvt/--sigma|value/mvn-mix/--sigma|value/wishart/--sigma|value/compare/mvn/--sigma|value/--cov|value/mvn/--sd|value/mvt/--sd|value/wishart/--sd|value/mvn/--mean|value/mvt/--mean|value/mvn-mix/--mean|value/--weights|value/categorical/--labels|value/dirichlet/--alpha|value/--probs|value/--matrix|value/process/arma/--start|value/--states|value/process/poisson/--rate|value/process/queue/--rate|value/process/poisson/--lambda|value/--arrival-rate|value/--ar|value/process/arma/--phi|value/--ma|value/process/arma/--theta|value/--x0|value/--start-innovations|value/categorical/--p|value/categorical/--prob|value/--values|value/--choices|value/--w|value/--data) found+=' @files' ;;
            flags/spec) found+=' --output --dialect --only --exclude --schema --keep --mask --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --help --help-all' ;;
            flags/pick) found+=' --echo --header --csv --zero-terminated --seed --output --count --replace --fraction --weight --by --where --in-order --rest --memory --delimiter --decimal --encoding --input-header --no-input-header --skip-lines --help --help-all' ;;
            flags/shuffle) found+=' --echo --header --csv --zero-terminated --seed --output --memory --help --help-all' ;;
            flags/mvn) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --sigma --corr --sd --dim --rho --ar1 --decomp --nearest --mean --show-factor --eigen --exact-moments --uniforms'; _rvgen_add common ;;
            flags/mvt) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --df --sigma --corr --sd --dim --rho --ar1 --decomp --nearest --mean'; _rvgen_add common ;;
            flags/mvn-mix) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --weights --mean --sigma --labels --decomp --nearest'; _rvgen_add common ;;
            flags/wishart) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --df --sigma --corr --sd --dim --rho --ar1 --decomp --nearest --inverse'; _rvgen_add common ;;
            flags/sphere) found+=' --dim --radius --ball'; _rvgen_add common ;;
            flags/dirichlet) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --alpha --dim'; _rvgen_add common ;;
            flags/multinomial) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --trials --probs --weights'; _rvgen_add common ;;
            flags/process/markov) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --matrix --start --states --paths --last'; _rvgen_add common ;;
            flags/process/ctmc) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --matrix --start --states --until --paths --last'; _rvgen_add common ;;
            flags/process/poisson) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --rate --from --until --given --rate-max --period --paths --last'; _rvgen_add common ;;
            flags/process/renewal) found+=' --gap --until --paths --last'; _rvgen_add common ;;
            flags/process/queue) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --arrival --rate --service --servers --capacity --from --until --period --paths --last'; _rvgen_add common ;;
            flags/process/arma) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --ar --ma --diff --mean --sd --innovations --start --start-innovations --paths --last'; _rvgen_add common ;;
            flags/process/ear) found+=' --phi --rate --paths --last'; _rvgen_add common ;;
            flags/process/arp) found+=' --phi --shape --scale --paths --last'; _rvgen_add common ;;
            flags/process/arta) found+=' --phi --marginal --paths --last'; _rvgen_add common ;;
            flags/process/brownian) found+=' --start --drift --end --dt --until --sigma --paths --last'; _rvgen_add common ;;
            flags/process/gbm) found+=' --start --drift --dt --until --sigma --paths --last'; _rvgen_add common ;;
            flags/process/ou) found+=' --start --theta --mean --drift --dt --until --sigma --paths --last'; _rvgen_add common ;;
            flags/process/walk) found+=' --step --start --paths --last'; _rvgen_add common ;;
            flags/hist) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --where --tee --column --percentiles --by --every --weight --bins --bin-width --edges --range --cumulative --log-x --log-y --json --live --against --plot --help --help-all' ;;
            flags/scatter) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --where --tee --column --percentiles --by --every --weight --json --live --range --y-range --log-x --log-y --plot --help --help-all' ;;
            flags/summary) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --where --tee --column --percentiles --by --every --weight --json --live --against --help --help-all' ;;
            flags/compare/files) found+=' --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --where --tee --column --percentiles --bins --bin-width --edges --range --cumulative --log-x --log-y --json --live --plot --help --help-all' ;;
            flags/check) found+=' --json --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --where --tee --column --alpha --help --help-all' ;;
            words/check|words/info) found+=' custom'; _rvgen_add laws ;;
            flags/fit) found+=' --json --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --dtype --extract --where --tee --column --law --fix --process --weight --expression --plot --help --help-all' ;;
            flags/lcg) found+=' --a --c --m --preset --unit --analyze'; _rvgen_add common ;;
            flags/bits) _rvgen_add common ;;
            flags/engine-test) found+=' --json --seed --engine --antithetic --stratified --uniforms --count --alpha --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --help --help-all' ;;
            flags/list) found+=' --json --help --help-all' ;;
            flags/info) found+=' --json --percentiles --at --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --help --help-all' ;;
            flags/compare) found+=' --json --count --seed --proposal --bound --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --help --help-all' ;;
            words/compare) found+=' files mvn custom'; _rvgen_add laws ;;
            flags/compare/mvn) found+=' --json --dim --sigma --count --seed --delimiter --decimal --encoding --input-header --no-input-header --input-format --missing --type --date-format --skip-lines --sheet --help --help-all' ;;
            flags/completions) found+=' --help --help-all' ;;
            words/completions) found+=' bash zsh fish' ;;
            flags/law/uniform|flags/law/loguniform) found+=' --low --high --mean --sd --variance --median --p5 --p95' ;;
            name/uniform|name/unif) found+=' uniform' ;;
            flags/law/exp) found+=' --rate --scale --sd --variance --median --p5 --p95 --low --high' ;;
            name/exp|name/exponential|name/expon) found+=' exp' ;;
            flags/law/normal) found+=' --mean --sd --variance --terms --median --p5 --p95 --low --high' ;;
            name/normal|name/gaussian|name/gauss|name/norm) found+=' normal' ;;
            flags/law/halfnormal) found+=' --sd --mean --variance --median --p5 --p95 --low --high' ;;
            name/halfnormal|name/halfnorm) found+=' halfnormal' ;;
            flags/law/lognormal) found+=' --meanlog --sdlog --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/lognormal|name/lognorm|name/lnorm) found+=' lognormal' ;;
            flags/law/gamma) found+=' --shape --rate --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/gamma) found+=' gamma' ;;
            flags/law/erlang) found+=' --k --rate --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/erlang) found+=' erlang' ;;
            flags/law/beta) found+=' --a --b --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/beta) found+=' beta' ;;
            flags/law/chisq) found+=' --df --ncp --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/chisq|name/chi2|name/chisquare|name/chisquared) found+=' chisq' ;;
            flags/law/t) found+=' --df --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/t|name/student|name/studentt|name/studentst) found+=' t' ;;
            flags/law/f) found+=' --df1 --df2 --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/f|name/fisher|name/snedecor) found+=' f' ;;
            flags/law/cauchy|flags/law/laplace|flags/law/logistic|flags/law/gumbel|flags/law/landau) found+=' --loc --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/cauchy|name/lorentz) found+=' cauchy' ;;
            name/laplace|name/doubleexponential) found+=' laplace' ;;
            flags/law/triangular|flags/law/pert) found+=' --low --mode --high --mean --sd --variance --median --p5 --p95' ;;
            name/triangular|name/triang|name/triangle) found+=' triangular' ;;
            flags/law/power) found+=' --a --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/power) found+=' power' ;;
            flags/law/weibull|flags/law/frechet|flags/law/loglogistic|flags/law/invgamma) found+=' --shape --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/weibull) found+=' weibull' ;;
            flags/law/pareto) found+=' --shape --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/pareto) found+=' pareto' ;;
            name/frechet|name/invweibull) found+=' frechet' ;;
            name/loglogistic|name/fisk) found+=' loglogistic' ;;
            name/invgamma|name/inversegamma) found+=' invgamma' ;;
            name/logistic|name/logis) found+=' logistic' ;;
            name/gumbel) found+=' gumbel' ;;
            name/landau) found+=' landau' ;;
            flags/law/gev|flags/law/gpd) found+=' --shape --loc --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/gev) found+=' gev' ;;
            name/gpd|name/genpareto) found+=' gpd' ;;
            flags/law/skewnormal) found+=' --shape --loc --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/skewnormal|name/skewnorm) found+=' skewnormal' ;;
            flags/law/exppow) found+=' --shape --loc --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/exppow|name/gennorm) found+=' exppow' ;;
            flags/law/stable) found+=' --alpha --beta --loc --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/stable|name/levystable) found+=' stable' ;;
            flags/law/rayleigh) found+=' --scale --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/rayleigh) found+=' rayleigh' ;;
            flags/law/invgauss) found+=' --mean --shape --sd --variance --median --p5 --p95 --low --high' ;;
            name/invgauss|name/wald|name/inversegaussian) found+=' invgauss' ;;
            flags/law/vonmises) found+=' --mean --kappa --sd --variance --median --p5 --p95 --low --high' ;;
            name/vonmises) found+=' vonmises' ;;
            name/pert|name/betapert) found+=' pert' ;;
            name/loguniform|name/reciprocal) found+=' loguniform' ;;
            flags/law/bernoulli) found+=' --p --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/bernoulli|name/bern) found+=' bernoulli' ;;
            flags/law/binomial) found+=' --trials --p --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/binomial|name/binom) found+=' binomial' ;;
            flags/law/geometric) found+=' --p --counting --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/geometric|name/geom) found+=' geometric' ;;
            flags/law/negbinomial) found+=' --r --p --counting --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/negbinomial|name/nbinom|name/negbin|name/negbinom|name/negativebinomial) found+=' negbinomial' ;;
            flags/law/poisson) found+=' --rate --sd --variance --median --p5 --p95 --low --high' ;;
            name/poisson|name/pois) found+=' poisson' ;;
            flags/law/hypergeometric) found+=' --good --bad --draws --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/hypergeometric|name/hypergeom|name/hyper) found+=' hypergeometric' ;;
            flags/law/randint) found+=' --low --high --replace --no-replace --mean --sd --variance --median --p5 --p95' ;;
            name/randint|name/integers|name/discreteuniform) found+=' randint' ;;
            flags/law/zipf) found+=' --a --max --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/zipf|name/zeta|name/zipfian) found+=' zipf' ;;
            flags/law/logarithmic) found+=' --p --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/logarithmic|name/logseries|name/logser) found+=' logarithmic' ;;
            flags/law/betabinomial) found+=' --trials --a --b --mean --sd --variance --median --p5 --p95 --low --high' ;;
            name/betabinomial|name/betabinom) found+=' betabinomial' ;;
            flags/law/categorical) found+=' --values --probs --weights --replace --no-replace --data --column --weight --low --high' ;;
            name/categorical|name/choice|name/discrete) found+=' categorical' ;;
            flags/law/empirical) found+=' --data --column --bandwidth --low --high' ;;
            name/empirical) found+=' empirical' ;;
            flags/law/custom) found+=' --pdf --cdf --quantile --pmf --low --high' ;;
            name/custom) found+=' custom' ;;
            flags/law/expression) found+=' --low --high' ;;
            name/expression) found+=' expression' ;;
            value/table/--method) found+=' auto inverse' ;;
            value/mvn/--method) found+=' auto inverse ziggurat box-muller polar rejection clt inverse-approx r-inversion chol eigen svd' ;;
            value/mvt/--method) found+=' auto ratio' ;;
            value/mvn-mix/--method) found+=' auto composition' ;;
            value/wishart/--method) found+=' auto bartlett direct' ;;
            value/sphere/--method) found+=' auto normal rejection' ;;
            value/dirichlet/--method) found+=' auto gamma' ;;
            value/multinomial/--method) found+=' auto binomial' ;;
            value/process/markov/--method|value/process/ctmc/--method|value/process/renewal/--method|value/process/queue/--method|value/process/arma/--method|value/process/ear/--method|value/process/arp/--method|value/process/arta/--method|value/process/walk/--method|value/lcg/--method|value/bits/--method) found+=' auto' ;;
            value/process/poisson/--method) found+=' auto thinning inverse' ;;
            value/process/brownian/--method) found+=' auto exact donsker' ;;
            value/process/gbm/--method|value/process/ou/--method) found+=' auto exact' ;;
            value/uniform/--method|value/loglogistic/--method|value/logistic/--method|value/loguniform/--method) found+=' auto inverse rejection' ;;
            value/exp/--method|value/halfnormal/--method|value/power/--method|value/weibull/--method|value/pareto/--method|value/frechet/--method|value/gumbel/--method|value/gev/--method|value/gpd/--method|value/rayleigh/--method) found+=' auto inverse ziggurat rejection' ;;
            value/normal/--method) found+=' auto inverse ziggurat box-muller polar rejection clt inverse-approx r-inversion' ;;
            value/lognormal/--method) found+=' auto inverse ziggurat r-inversion rejection' ;;
            value/gamma/--method|value/erlang/--method) found+=' auto inverse numpy marsaglia-tsang convolution rejection' ;;
            value/beta/--method) found+=' auto inverse numpy johnk gamma-ratio rejection order-statistic' ;;
            value/chisq/--method) found+=' auto inverse numpy convolution gamma rejection' ;;
            value/t/--method|value/f/--method) found+=' auto inverse numpy ratio rejection' ;;
            value/cauchy/--method) found+=' auto inverse ratio rejection' ;;
            value/laplace/--method|value/expression/--method) found+=' auto inverse composition rejection' ;;
            value/triangular/--method|value/skewnormal/--method) found+=' auto inverse convolution rejection' ;;
            value/invgamma/--method|value/exppow/--method|value/pert/--method) found+=' auto inverse numpy rejection' ;;
            value/landau/--method|value/stable/--method) found+=' auto inverse cms rejection' ;;
            value/invgauss/--method) found+=' auto inverse two-roots rejection' ;;
            value/vonmises/--method) found+=' auto inverse best-fisher rejection' ;;
            value/bernoulli/--method|value/categorical/--method) found+=' auto inverse guide alias sequential sorted rejection' ;;
            value/binomial/--method) found+=' auto inverse guide alias sequential sorted numpy convolution rejection' ;;
            value/geometric/--method) found+=' auto inverse guide alias sequential sorted ziggurat trials rejection' ;;
            value/negbinomial/--method) found+=' auto inverse guide alias sequential sorted numpy convolution mixture rejection' ;;
            value/poisson/--method) found+=' auto inverse guide alias sequential sorted numpy product normal-approx rejection' ;;
            value/hypergeometric/--method|value/betabinomial/--method) found+=' auto inverse guide alias sequential sorted numpy rejection' ;;
            value/randint/--method) found+=' auto inverse guide alias sequential sorted lemire rejection' ;;
            value/zipf/--method) found+=' auto inverse guide alias sequential sorted pareto-envelope rejection' ;;
            value/logarithmic/--method) found+=' auto inverse guide alias sequential sorted mixture rejection' ;;
            value/empirical/--method) found+=' auto inverse guide alias sequential sorted resample interpolate kde rejection' ;;
            value/custom/--method) found+=' auto inverse unuran alias guide rejection' ;;
            value/--engine) found+=' pcg64dxsm pcg64 philox sfc64 mt19937 lcg minstd randu mmix middle-square r sobol halton' ;;
            value/--format|value/-f) found+=' csv tsv text jsonl json bin npy parquet arrow xlsx sql sqlite' ;;
            value/--dtype) found+=' float64 float32 float16 int64 int32 int16 int8 uint64 uint32 uint16 uint8' ;;
            value/--dialect) found+=' sqlite postgres mysql' ;;
            value/--decimal) found+=' point comma' ;;
            value/--input-format) found+=' text csv tsv json jsonl xlsx npy parquet arrow bin' ;;
            value/--proposal|value/--gap|value/--arrival|value/--service|value/--innovations|value/--marginal|value/--step|value/--against) _rvgen_add laws ;;
            value/--copula) found+=' gaussian t' ;;
            value/--decomp) found+=' auto chol eigen svd' ;;
            value/--process) found+=' markov arma' ;;
            value/--preset) found+=' minstd randu mmix' ;;
            value/--counting) found+=' trials failures' ;;
            common) found+=' --method --count --skip --shard --jobs --seed --engine --antithetic --stratified --explain --output --format --bytes --dtype --header --no-header --decimals --na --inf --spreadsheet --verbatim --nest --pace --speed --dialect --table --data-only --parts --scheduler --percentiles --by --every --weight --bins --bin-width --edges --range --cumulative --log-x --log-y --hist --summary --plot --json --live --help --help-all' ;;
        esac
    done
}

_rvgen() {
    local current=${COMP_WORDS[COMP_CWORD]} command='' law='' flag='' word i found=''
    for ((i = 1; i < COMP_CWORD; i++)); do
        word=${COMP_WORDS[i]}
        if [[ $word == = ]]; then
            continue
        elif [[ $flag ]]; then
            flag=''
        elif [[ $word == -* ]]; then
            [[ " --analyse --analyze --antithetic --ball --csv --cumulative --data-only --echo --eigen --exact-moments --explain --expression --header --help --help-all --hist --in-order --input-header --inverse --joint --json --labels --last --live --log-x --log-y --nearest --nest --no-header --no-input-header --no-replace --replace --show-eigen --show-factor --show-u --spreadsheet --stratified --summary --tee --unit --verbatim --zero-terminated -e -h -r -z " == *" $word "* ]] || flag=$word
        elif [[ " sample table spec process pick shuffle mvn mvt mvn-mix wishart sphere dirichlet multinomial process/markov process/ctmc process/poisson process/renewal process/queue process/arma process/ear process/arp process/arta process/brownian process/gbm process/ou process/walk hist scatter summary compare/files check fit lcg bits engine-test list info compare compare/mvn completions " == *" ${command:+$command/}$word "* && ! $law ]]; then
            command=${command:+$command/}$word
        elif [[ " sample check info compare " == *" $command "* && ! $law ]]; then
            found=''
            _rvgen_add "name/$word"
            law=${found// /} found=''
            law=${law:-expression}
        fi
    done
    [[ $current == = ]] && current=''
    if [[ $flag ]]; then
        _rvgen_add "value/$law/$flag" "value/$command/$flag" "value/$flag"
    elif [[ $current == -* ]]; then
        _rvgen_add "flags/$command" "flags/law/$law"
    elif [[ $law ]]; then
        _rvgen_add "after/$command"
    else
        _rvgen_add "words/$command"
    fi
    COMPREPLY=()
    if [[ $found == *@files* ]]; then
        compopt -o filenames 2>/dev/null
        while IFS= read -r word; do COMPREPLY+=("$word"); done < <(compgen -f -- "$current")
    fi
    for word in ${found//@files/}; do
        [[ $word == "$current"* ]] && COMPREPLY+=("$word")
    done
    return 0
}

complete -F _rvgen rvgen
