package slurm

import (
	"fmt"
	"slices"
	"strings"
)

// sbatch reads its command line with getopt_long: short options can be bundled, a long one can be cut to any unique
// prefix, a required value may be the next word, and the first word that is no option names the script. The options
// here are those of sbatch(1) in Slurm 22.05, and of SchedMD's src/common/slurm_opt.c up to 26.11.

// arity says how an option takes its value.
type arity int

const (
	noValue       arity = iota
	optionalValue       // only in the same word
	requiredValue
	unknownArity // of an option that a site's plugin or a later Slurm adds
)

// spellings lists the options by arity. A short form follows its long one, after a slash.
var spellings = [...]string{
	noValue: `consolidate-segments contiguous external help/h hold/H ignore-pbs no-requeue overcommit/O oversubscribe/s
		parsable quiet/Q reboot spread-job spread-segments stepmgr test-only usage use-min-nodes verbose/v version/V wait/W`,
	optionalValue: `exclusive get-user-env nice no-kill/k oom-kill-step propagate requeue resv-ports`,
	requiredValue: `account/A acctg-freq array/a autocomplete batch bb bbf begin/b chdir/D cluster cluster-constraint
		clusters/M comment constraint/C container container-id context core-spec/S cores-per-socket cpu-freq cpus-per-gpu
		cpus-per-task/c deadline delay-boot dependency/d distribution/m error/e exclude/x export export-file extra
		extra-node-info/B gid gpu-bind gpu-freq gpus/G gpus-per-node gpus-per-socket gpus-per-task gres gres-flags hint
		input/i job-name/J kill-on-invalid-dep licenses/L mail-type mail-user mcs-label mem mem-bind mem-per-cpu
		mem-per-gpu mem-update mincpus network nodefile/F nodelist/w nodes/N ntasks/n ntasks-per-core ntasks-per-gpu
		ntasks-per-node ntasks-per-socket ntasks-per-tres open-mode output/o partition/p power prefer priority profile
		qos/q reservation resources runtime segment signal sockets-per-node switches tasks-per-node thread-spec
		threads-per-core time/t time-min tmp tres-bind tres-per-task uid wait-all-nodes wckey wrap`,
}

type option struct {
	long, short string
	arity       arity
}

var knownOptions = func() (all []option) {
	for kind, list := range spellings {
		for spelling := range strings.FieldsSeq(list) {
			long, short, _ := strings.Cut(spelling, "/")
			all = append(all, option{long, short, arity(kind)})
		}
	}
	return all
}()

const (
	chainsItself = "isdc submit chains the jobs itself"
	ownScript    = "each job must run the script that isdc submit gives it"
	queuesNoJob  = "sbatch would queue no job"
	oneCluster   = "all the jobs must stay on one cluster, which SLURM_CLUSTERS can name"
)

// objection says why an option cannot be passed on with a value, or returns "".
func objection(long, value string) string {
	switch long {
	case "array", "dependency", "wait":
		return chainsItself
	case "cluster", "clusters":
		return oneCluster
	case "wrap", "external":
		return ownScript
	case "autocomplete", "help", "test-only", "usage", "version":
		return queuesNoJob
	case "quiet":
		return "it hides the job's id, which the next job needs"
	case "kill-on-invalid-dep":
		if !strings.EqualFold(value, "yes") {
			return "the merge would wait for ever if the pay-off table failed"
		}
	}
	return ""
}

// checkOptions refuses words that would break the chain of jobs or hide an id. Other mistakes are left to sbatch.
func checkOptions(words []string) error {
	if slices.Contains(words, ":") { // sbatch splits at this before it reads any option
		return fmt.Errorf(`the word ":" cannot be passed on to sbatch, since it makes a heterogeneous job and %s`, chainsItself)
	}
	for len(words) > 0 {
		word := words[0]
		words = words[1:]
		if word == "--" && len(words) == 0 {
			break
		} else if word == "--" {
			return notAnOption(words[0])
		} else if !isOption(word) {
			return notAnOption(word)
		}
		meant, value, hasValue := readOption(word)
		if !hasValue && len(words) > 0 && takesNext(meant, words[0]) {
			value, words = words[0], words[1:]
		}
		for _, o := range meant {
			if why := objection(o.long, value); why != "" {
				if name, _, _ := strings.Cut(word, "="); name != "--"+o.long {
					word += " (--" + o.long + ")"
				}
				return fmt.Errorf("the sbatch option %s cannot be passed on, since %s", word, why)
			}
		}
	}
	return nil
}

func isOption(word string) bool { return len(word) > 1 && word[0] == '-' }

func notAnOption(word string) error {
	return fmt.Errorf(`%q cannot be passed on, since sbatch would take it for the job's script; join a value to its option with "="`, word)
}

// readOption returns the options of a bundle, or those that a long name may stand for, and any value in the same word.
func readOption(word string) (meant []option, value string, hasValue bool) {
	if long, isLong := strings.CutPrefix(word, "--"); isLong {
		long, value, hasValue = strings.Cut(long, "=")
		return expand(long), value, hasValue
	}
	for rest := word[1:]; rest != ""; rest = rest[1:] {
		at := slices.IndexFunc(knownOptions, func(o option) bool { return o.short == rest[:1] })
		if at < 0 {
			return append(meant, option{arity: unknownArity}), "", false
		}
		if meant = append(meant, knownOptions[at]); knownOptions[at].arity != noValue {
			return meant, rest[1:], len(rest) > 1
		}
	}
	return meant, "", false
}

// expand returns the option of a name, or else all that start with it.
func expand(name string) (meant []option) {
	if name == "ext" { // unique in a Slurm that has neither --extra nor --external, and an error in any other
		name = "extra-node-info"
	}
	for _, o := range knownOptions {
		if o.long == name {
			return []option{o}
		}
		if name != "" && strings.HasPrefix(o.long, name) {
			meant = append(meant, o)
		}
	}
	if meant == nil {
		return []option{{arity: unknownArity}}
	}
	return meant
}

// takesNext reports whether the next word is a value. In doubt, one that looks like an option is checked as one.
func takesNext(meant []option, next string) bool {
	last := meant[len(meant)-1].arity
	return last == requiredValue || last == unknownArity && !isOption(next)
}
