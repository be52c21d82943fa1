package slurm

import (
	"strings"
	"testing"
)

// The spellings follow sbatch(1) and getopt_long(3). The cluster tests of cmd/isdc hold them against a real sbatch.

func TestEverySpellingOfAnOptionThatBreaksTheChainIsRefused(t *testing.T) {
	for named, lines := range map[string][]string{
		"--array":               {"--array=1-3", "--array 1", "--arr=1", "--ar 1", "-a1", "-a 1", "-va1", "-HOsa 1"},
		"--dependency":          {"--dependency=afterok:1", "--dep singleton", "-dsingleton", "-vd singleton"},
		"--wait":                {"--wait", "--wai", "-W", "-vW", "-Wv", "--exclusive -W", "-k -W", "--nice -W"},
		"--quiet":               {"--quiet", "--qui", "--qu", "-Q", "-vQ", "-Qp short", "-p short -Q", "-pshort -Q", "--time 5 -Q", "--site-flag -Q"},
		"--cluster":             {"--clusters=b", "--cluster=b", "--cluster b", "--clus=b", "-Mb", "-HM b"},
		"--wrap":                {"--wrap=true", "--wr true"},
		"--external":            {"--external", "--exte"},
		"--test-only":           {"--test-only", "--test", "--te"},
		"--help":                {"--help", "--he", "-h", "-vh"},
		"--usage":               {"--usage", "--usa"},
		"--version":             {"--version", "--vers", "-V", "-OV"},
		"--autocomplete":        {"--autocomplete=x"},
		"--kill-on-invalid-dep": {"--kill-on-invalid-dep=no", "--kill NO", "--ki=no"},
		"job's script":          {"job.sh", "-", "--hold job.sh", "--exclusive user", "--nice 5", "-k off", "-p a b", "--time=5 x", "-- -H", "--excl=user x"},
		"heterogeneous":         {":", "-n1 : -n2", "--comment :"},
	} {
		for _, line := range lines {
			if err := checkOptions(strings.Fields(line)); err == nil || !strings.Contains(err.Error(), named) {
				t.Errorf("%s gives %v, which does not refuse %s", line, err, named)
			}
		}
	}
}

func TestOtherOptionsAndAllValuesPass(t *testing.T) {
	for _, line := range []string{
		"", "--", "--partition=short --time=2:00:00", "-p short -t 5 -c 4", "--part short", "-vvH", "-pdebug", "-Aadmin", "-JQuick", "-vJ -W",
		"--comment --quiet", "--comment=--wait", "--job-name -a", "--wait-all-nodes=1", "--wait- 1", "--cluster-constraint=fast",
		"--qos high", "--verb", "--use-min", "--kill-on-invalid-dep=yes", "--kill YES", "--exclusive=user", "-koff", "--ext 1:2",
		"--extra x", "--mem 500", "--uid=nobody", "--site-option value", "--site-flag --hold", "--parsable", "-é", "--=",
	} {
		if err := checkOptions(strings.Fields(line)); err != nil {
			t.Errorf("%s: %v", line, err)
		}
	}
}

func TestVariablesAreRefusedOnlyWhereTheyTakeEffect(t *testing.T) {
	for entry, refused := range map[string]bool{
		"SBATCH_ARRAY_INX=0": true, "SBATCH_ARRAY_INX=": false, "SBATCH_CLUSTERS=b": true, "SBATCH_CLUSTERS=": false,
		"SBATCH_WAIT=": true, "SBATCH_WAIT=YES": true, "SBATCH_WAIT=2": true, "SBATCH_WAIT=0": false, "SBATCH_WAIT=no": false,
		"SLURM_CLUSTERS=a,b": true, "SLURM_CLUSTERS=all": true, "SLURM_CLUSTERS=b": false,
		"SBATCH_WAIT_ALL_NODES=1": false, "SBATCH_PARTITION=short": false,
	} {
		t.Run(entry, func(t *testing.T) {
			name, value, _ := strings.Cut(entry, "=")
			t.Setenv(name, value)
			if err := checkEnvironment(); (err != nil) != refused || refused && !strings.Contains(err.Error(), name) {
				t.Errorf("got %v; want a refusal: %v", err, refused)
			}
		})
	}
}
