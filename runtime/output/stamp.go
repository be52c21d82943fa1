package output

import "golang.org/x/sys/unix"

// An export carries its own digest in an extended attribute. That tells it from an edited one, and adds nothing to
// its text or to the user's folder. Where the file system has no attributes, no export is known to be unchanged.
const stampAttribute = "user.isdc.sha256"

func stamp(path, digest string) { _ = unix.Setxattr(path, stampAttribute, []byte(digest), 0) }

// stampOf returns "" for a file without a stamp.
func stampOf(path string) string {
	var digest [64]byte
	n, err := unix.Getxattr(path, stampAttribute, digest[:])
	if err != nil {
		return ""
	}
	return string(digest[:n])
}
